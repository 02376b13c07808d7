// Templates are bundled as text, so a copy of the built Action needs no other files.
declare module "*?raw" {
  const text: string;
  export default text;
}

// A file of a package, gzipped and in base64: see scripts/packed.mjs.
declare module "packed:*" {
  const text: string;
  export default text;
}
