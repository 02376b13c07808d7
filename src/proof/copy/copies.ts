import { join } from "node:path";
import type { Source } from "../../system/checkout/source.ts";
import { Copy, type CopySetting } from "./copy.ts";
import { carryOut, planSwitch } from "./switch.ts";

/**
 * Gives a set-up copy of any commit with as few setups as it can. A copy moves to another commit for nothing while setup
 * read no file that differs. The first time that it did, a second copy is set up, so that a verdict has one with the
 * change's source and one without it. Only that second copy is ever set up again.
 */
export class Copies {
  private readonly copies: Copy[] = [];
  private current: Copy | null = null;

  /** `store` is the repository of `source`. */
  constructor(
    private readonly setting: CopySetting,
    private readonly store: { dir: string; source: Source },
    private readonly folder: string,
  ) {}

  private add(): Copy {
    const copy = new Copy(this.setting, this.store.source, join(this.folder, String(this.copies.length + 1)));
    this.copies.push(copy);
    return copy;
  }

  async at(commit: string): Promise<Copy> {
    const ready = this.copies.find((copy) => copy.isUsable && copy.commit === commit);
    // What one commit's tests have left running must not answer another's.
    if (this.current !== ready) await this.current?.services.stopLaterOnes();
    this.current = ready ?? (await this.bringTo(commit));
    return this.current;
  }

  private async bringTo(commit: string): Promise<Copy> {
    const [first, second] = this.copies;
    for (const copy of this.copies) {
      const plan = await planSwitch(copy, this.store.dir, commit);
      if (plan && (plan.stale === null || copy === second) && (await carryOut(copy, plan))) return copy;
    }
    const isWorthKeeping = first?.isUsable && first.trace && first.services.state === "none";
    const copy = (isWorthKeeping ? second : first) ?? this.add();
    await copy.startOver(commit);
    return copy;
  }

  /** Makes the next use of this commit start over. */
  discard(commit: string): void {
    for (const copy of this.copies) if (copy.commit === commit) copy.commit = null;
  }

  async close(): Promise<void> {
    for (const copy of this.copies) await copy.services.stop();
  }
}
