import { Document, isScalar, visit } from "yaml";

/** Characters that reading would tidy away or that an editor would not show. */
const FRAGILE = /[\x7f-\xa0\u2007\u200b\u2028\u2029\u202f\ufeff]/g;
const SHORT_LIST = 80;

/** YAML with each text on one line, so that no value can close the block around it. */
export function writeYaml(data: object): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== "string") return;
      if (/[\p{Cc}“‘]|^\s|\s$|^null$/iu.test(node.value) || node.value.search(FRAGILE) >= 0) node.type = "QUOTE_DOUBLE";
    },
    Seq(_, node) {
      node.flow = node.items.every(isScalar) && node.items.join(", ").length <= SHORT_LIST;
    },
  });
  return document
    .toString({ lineWidth: 0, doubleQuotedAsJSON: true, flowCollectionPadding: false })
    .replace(FRAGILE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
