// The typing derivation as a proof tree: premises over a line, and the rule's name beside it.

import { byId, element } from "./dom";
import type { Engine } from "./engine";
import type { Judgement, Program, Range } from "./protocol";
import { type Marker, type View, holds } from "./view";

/** At first, premises are unfolded level by level, up to the greatest of these counts of judgements that fits. */
const BUDGETS = [48, 32, 24, 18, 14, 11, 8, 5, 3];
const MAX_PREMISES = 200;
const MAX_EXPRESSION = 34;
/** To fit, a tree shrinks down to the least size that can be read, and grows up to one for a lecture hall. */
const FITTED_ZOOM = { least: 0.75, most: 1.4 };

interface Proof extends Judgement {
  premises: Proof[];
  fails: boolean;
}

export class DerivationView implements View {
  #engine: Engine;
  #mark: Marker;
  #box = byId("proof", HTMLElement);
  #zoom = byId("zoom", HTMLInputElement);
  #text = "";
  #whole: Proof | undefined;
  #root: Proof | undefined;

  constructor(engine: Engine, mark: Marker) {
    this.#engine = engine;
    this.#mark = mark;
    this.#zoom.addEventListener("input", () => this.#applyZoom());
    this.#box.addEventListener("mouseleave", () => mark(null));
  }

  async show(program: Program): Promise<void> {
    const answer = await this.#engine.ask("derivation", program);
    if (answer === undefined) {
      return;
    }
    this.#text = program.text;
    this.#whole = "error" in answer ? undefined : assemble(answer.judgements, answer.failure);
    const failure = "error" in answer ? answer.error : answer.stoppedBy;
    const refusal = failure?.text ?? "Source §2 to §4 have no types, and so no derivation.";
    byId("derivation-refusal", HTMLElement).textContent = this.#whole === undefined ? refusal : "";
    byId("derivation-failure", HTMLElement).textContent = failure?.text.split("\n")[0] ?? "";
    this.#draw(this.#whole);
  }

  /** A selection in the source narrows the tree to the smallest judgement about it. */
  follow(range: Range, by: "cursor" | "pointer"): void {
    if (by === "pointer") {
      return;
    }
    let root = this.#whole;
    for (let inner = root; inner !== undefined && range.from < range.to; inner = inner.premises.find((it) => holds(it.range, range))) {
      root = inner;
    }
    if (root !== this.#root) {
      this.#draw(root);
    }
  }

  #draw(root: Proof | undefined): void {
    this.#root = root;
    this.#box.replaceChildren();
    if (root === undefined) {
      return;
    }
    let fit = 0;
    for (const budget of BUDGETS) {
      const tree = element("div", "tree", this.#inference(root, unfoldedAtFirst(root, budget)));
      this.#box.replaceChildren(tree);
      fit = 0.97 * Math.min(this.#box.clientWidth / tree.offsetWidth, this.#box.clientHeight / tree.offsetHeight);
      if (fit >= FITTED_ZOOM.least) {
        break;
      }
    }
    this.#zoom.valueAsNumber = Math.floor(100 * Math.max(FITTED_ZOOM.least, Math.min(FITTED_ZOOM.most, fit)));
    this.#applyZoom();
    this.#box.scrollTo((this.#box.scrollWidth - this.#box.clientWidth) / 2, this.#box.scrollHeight);
  }

  #applyZoom(): void {
    this.#box.querySelector<HTMLElement>(".tree")?.style.setProperty("font-size", `${this.#zoom.value}%`);
  }

  #inference(proof: Proof, unfolded: Set<Proof>): HTMLElement {
    const [premises, conclusion] = [element("div", "premises"), this.#conclusion(proof)];
    const fill = (): void => {
      const isOpen = unfolded.has(proof);
      const shown = proof.premises.slice(0, isOpen ? MAX_PREMISES : 0).map((premise) => this.#inference(premise, unfolded));
      premises.replaceChildren(...shown);
      if (shown.length < proof.premises.length) {
        premises.append(element("span", "folded", "⋮"));
      }
      conclusion.ariaExpanded = proof.premises.length > 0 ? `${isOpen}` : null;
    };
    conclusion.addEventListener("click", () => {
      if (!unfolded.delete(proof)) {
        unfolded.add(proof);
      }
      fill();
      conclusion.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
    fill();
    const rule = element("span", "rule", proof.fails ? `${proof.rule} ✗` : proof.rule);
    const learned = proof.learned.slice(0, MAX_PREMISES).map((fact) => element("div", "learned", fact));
    return element("div", proof.fails ? "inference fails" : "inference", premises, element("div", "line", conclusion, ...learned), rule);
  }

  #conclusion({ range, assumed, type }: Proof): HTMLButtonElement {
    const words = this.#text.slice(range.from, Math.min(range.to, range.from + 8 * MAX_EXPRESSION)).replace(/\s+/g, " ");
    const expression = words.length > MAX_EXPRESSION ? `${[...words].slice(0, MAX_EXPRESSION - 2).join("").trimEnd()} …` : words;
    const button = element(
      "button",
      "judgement",
      element("span", "context", `${["Γ", ...assumed].join(", ")} ⊢ `),
      element("span", "", expression),
      element("span", "context", " : "),
      element("span", "type", type ?? "?"),
    );
    for (const event of ["mouseenter", "focus"]) {
      button.addEventListener(event, () => this.#mark(range));
    }
    return button;
  }
}

function assemble(judgements: Judgement[], failure: number | null): Proof | undefined {
  // The latest proof at each depth.
  const latest: Proof[] = [];
  judgements.forEach((judgement, index) => {
    const proof: Proof = { ...judgement, premises: [], fails: index === failure };
    latest[proof.depth - 1]?.premises.push(proof);
    latest[proof.depth] = proof;
  });
  return latest[0];
}

function unfoldedAtFirst(root: Proof, budget: number): Set<Proof> {
  const [unfolded, shown] = [new Set<Proof>(), [root]];
  for (const proof of shown) {
    // An unfinished judgement is on the way to the rule that fails.
    const mustShow = proof === root || (proof.type === null && unfolded.size < MAX_PREMISES);
    if (mustShow || shown.length + proof.premises.length <= budget) {
      unfolded.add(proof);
      shown.push(...proof.premises.slice(0, MAX_PREMISES));
    }
  }
  return unfolded;
}
