/** Files that a team expects beside a change, whatever it is. Each row is what shows the habit, and what it allows. */
const HABITS: [sign: RegExp, glob: (found: RegExpExecArray) => string][] = [
  [/^(CHANGELOG|CHANGES|HISTORY|NEWS|RELEASE[_-]NOTES)(\.(md|rst|txt|adoc))?$/i, ([path]) => path],
  [/^(?:packages|crates|apps|libs)\/[^/]+\/CHANGELOG\.md$/, ([path]) => `${path.split("/")[0]}/*/CHANGELOG.md`],
  [/^\.changeset\//, () => ".changeset/*.md"],
  [
    /^((?:docs?\/)?(?:changelog\.d|changelog|changelogs|\.?changes|news|newsfragments|releasenotes))\//,
    ([, folder]) => `${folder}/**`,
  ],
  [/(?:^|\/)(__snapshots__|snapshots)\/[^/]+\.(snap|ambr)$/, ([, folder, ending]) => `**/${folder}/*.${ending}`],
];

export function companionsIn(paths: string[]): string[] {
  const globs = HABITS.flatMap(([sign, glob]) =>
    paths.flatMap((path) => {
      const found = sign.exec(path);
      return found ? glob(found) : [];
    }),
  );
  return [...new Set(globs)];
}
