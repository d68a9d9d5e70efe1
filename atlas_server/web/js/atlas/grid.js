// A gallery of any length. Only the cards in view exist, and only their entries are fetched.

/** @import {Entry, Listing} from "../api/atlas.js" */
import { countEntries, fetchEntries } from "../api/atlas.js";
import { h } from "../lib/dom.js";
import { Signal } from "../lib/signal.js";
import { entryCard } from "./entry.js";
import { Scroller } from "./scroller.js";

const PAGE = 24;
const PAGES_KEPT = 40;
const REQUESTS_AT_ONCE = 2;
const [CELL_WIDTH, CELL_HEIGHT] = [176, 210];

/** The entries of one listing, as far as they are known. */
class LoadedEntries {
  /** @type {number | undefined} */
  total;
  /** @type {unknown} */
  error = null;
  /** @type {Map<number, Entry[]>} */
  #pages = new Map();
  /** @type {Set<number>} */
  #asked = new Set();

  /**
   * @param {Listing} listing
   * @param {() => void} changed
   */
  constructor(listing, changed) {
    this.listing = listing;
    this.changed = changed;
    this.#follow(countEntries(listing), (total) => Object.assign(this, { total }));
  }

  /** Counting may take longer than the first page does, which is shown meanwhile. */
  get length() {
    return this.total ?? this.#pages.get(0)?.length ?? PAGE;
  }

  /** @param {number} index */
  entry(index) {
    return this.#pages.get(Math.floor(index / PAGE))?.[index % PAGE];
  }

  /**
   * Ask for an entry's page, unless enough requests are under way. So pages that fly past are never fetched.
   * @param {number} index
   */
  want(index) {
    const page = Math.floor(index / PAGE);
    if (this.error || this.#pages.has(page) || this.#asked.has(page) || this.#asked.size >= REQUESTS_AT_ONCE)
      return;
    this.#asked.add(page);
    this.#follow(fetchEntries(this.listing, page * PAGE, PAGE), (entries) => {
      this.#asked.delete(page);
      this.#pages.set(page, entries);
      if (this.#pages.size > PAGES_KEPT) this.#pages.delete([...this.#pages.keys()][0]);
    });
  }

  /** @type {<T>(answer: Promise<T>, use: (value: T) => unknown) => void} */
  #follow(answer, use) {
    answer.then(use, (error) => Object.assign(this, { error })).then(this.changed);
  }
}

/** Changes when its count, its error or its first visible entry may have. */
export class CardGrid extends Signal {
  scroller = new Scroller("Mechanisms", () => this.#render());
  /** @type {LoadedEntries | undefined} */
  loaded;
  #columns = 1;
  #length = 0;
  /** @type {Map<number, HTMLElement>} */
  #cells = new Map();

  constructor() {
    super();
    new ResizeObserver(() => this.#layOut()).observe(this.scroller.element);
  }

  /** The index of the first entry in view. */
  get first() {
    return Math.round(this.scroller.offset / CELL_HEIGHT) * this.#columns;
  }

  /** @param {Listing} listing */
  list(listing, keepPlace = false) {
    const loaded = new LoadedEntries(
      listing,
      () => this.loaded === loaded && (loaded.length === this.#length ? this.#render() : this.#layOut()),
    );
    if (keepPlace) loaded.total = this.loaded?.total;
    else this.scroller.offset = 0;
    this.loaded = loaded;
    this.#cells.clear();
    this.scroller.content.replaceChildren();
    this.#layOut();
  }

  /** @param {number} index */
  goTo(index) {
    this.scroller.scrollTo(Math.floor(index / this.#columns) * CELL_HEIGHT);
  }

  #layOut() {
    const { scroller } = this;
    if (!scroller.content.clientWidth) return;
    const columns = Math.max(2, Math.floor(scroller.content.clientWidth / CELL_WIDTH));
    const offset = (scroller.offset * this.#columns) / columns;
    [this.#columns, this.#length] = [columns, this.loaded?.length ?? 0];
    scroller.resize(Math.ceil(this.#length / columns) * CELL_HEIGHT, offset);
  }

  #render() {
    const { scroller, loaded } = this;
    if (!loaded) return;
    const start = Math.max(0, Math.floor(scroller.offset / CELL_HEIGHT) - 1) * this.#columns;
    const rows = Math.ceil(scroller.element.clientHeight / CELL_HEIGHT) + 3;
    const end = Math.min(this.#length, start + rows * this.#columns);
    for (const [index, cell] of this.#cells) {
      if (index >= start && index < end) continue;
      cell.remove();
      this.#cells.delete(index);
    }
    for (let index = start; index < end; index++) this.#place(index, loaded);
    this.changed();
  }

  /**
   * Cells are placed by rising index, and stand in the document in that order for the Tab key.
   * @type {(index: number, loaded: LoadedEntries) => void}
   */
  #place(index, loaded) {
    const { scroller } = this;
    const cell = this.#cells.get(index) ?? h("div", { class: "cell" });
    const entry = loaded.entry(index);
    if (!entry) loaded.want(index);
    else if (!cell.firstChild) cell.append(entryCard(entry));
    Object.assign(cell.style, {
      top: `${scroller.locate(Math.floor(index / this.#columns) * CELL_HEIGHT)}px`,
      left: `${(100 * (index % this.#columns)) / this.#columns}%`,
      width: `${100 / this.#columns}%`,
      height: `${CELL_HEIGHT}px`,
    });
    if (this.#cells.has(index)) return;
    const before = this.#cells.get(index - 1);
    if (before) before.after(cell);
    else scroller.content.prepend(cell);
    this.#cells.set(index, cell);
  }
}
