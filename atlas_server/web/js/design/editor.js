// The canvas on which a task or a linkage is drawn and changed.

/** @import {Box, Pair} from "../types.js" */
/** @import {Drag} from "../draw/navigation.js" */
/** @import {Scene} from "../viewer/scene.js" */
/** @import {Player} from "../viewer/player.js" */
/** @import {Handle} from "./handles.js" */
/** @import {Draft} from "./state.js" */
/** @import {Tool} from "./tools/gestures.js" */
import { gridStep } from "../draw/grid.js";
import { navigate } from "../draw/navigation.js";
import { Stage } from "../draw/stage.js";
import { add, boxAround, distance, extent, nearest, subtract, tidy } from "../lib/geometry.js";
import { drawnPlaces } from "../lib/parts.js";
import { Signal } from "../lib/signal.js";
import { bodyTargetsOf, placesOf } from "../lib/task.js";
import { LARGE, viewsOf } from "../viewer/scene.js";
import { handleNear, handlesOf } from "./handles.js";
import { paintBackdrop, paintFigure } from "./painting.js";
import { spotAt } from "./picking.js";
import { pictureCorners } from "./picture.js";
import { SELECT } from "./tools/sets.js";

/** How near a pointer must be to catch something, in pixels. */
const REACH = { mouse: 11, finger: 22 };
/** A press on a handle that moves no more pixels than this only selects it. */
const TREMOR = 2;
/** The room that is left around a joint for its dial, as a share of the task's size. */
const DIAL_ROOM = 0.1;

/** Changes when its tool, selection or unfinished line does. */
export class Editor extends Signal {
  tool = SELECT;
  /**
   * A curve or polygon that is being drawn.
   * @type {Pair[]}
   */
  line = [];
  /**
   * Where the keyboard would place something, in pixels.
   * @type {Pair | null}
   */
  crosshair = null;
  /** Whether places fall on the grid's lines. Shift does the opposite. */
  snaps = false;
  shifted = false;
  /**
   * The linkage that moves on the canvas: a result, or the user's own.
   * @type {Scene | null}
   */
  solution = null;
  /**
   * The colour in which a link that is free or locked is set off, by link.
   * @type {Map<string, string>}
   */
  troubled = new Map();
  #selected = "";
  #setting = "";
  #reach = REACH.mouse;
  #adopt;
  /** @type {{key: unknown[], handles: Handle[]}} */
  #known = { key: [], handles: [] };

  /**
   * @param {Draft} draft
   * @param {Player} player
   * @param {() => void} adopt Makes the result on the canvas the user's own linkage.
   */
  constructor(draft, player, adopt) {
    super();
    this.#adopt = adopt;
    this.draft = draft;
    this.player = player;
    this.stage = new Stage("The task", 90, {
      backdrop: (pen) => paintBackdrop(pen, this),
      figure: (pen) => paintFigure(pen, this),
    });
    this.camera = this.stage.camera;
    this.zoomButtons = navigate(
      this.stage,
      () => this.#views(),
      (pixel, event) => this.#grab(pixel, event),
    );
    this.watch(() => this.#redraw());
    let { side } = draft;
    draft.watch(() => {
      if (side !== draft.side) [this.tool, this.line, this.#selected] = [SELECT, [], ""];
      side = draft.side;
      this.changed();
    });
    draft.replaced.watch(() => {
      this.solution = null;
      this.stage.frame(this.#views()[0]);
    });
  }

  /** They are asked for in every frame, and change only with the work or the zoom. */
  get handles() {
    const { work, side } = this.draft;
    const key = [work, side, this.camera.scale, pictureCorners(work).length];
    if (key.some((part, i) => part !== this.#known.key[i]))
      this.#known = { key, handles: handlesOf(work, side, LARGE / this.camera.scale) };
    return this.#known.handles;
  }

  get selection() {
    return this.#selected ? this.handles.find(({ name }) => name === this.#selected) : undefined;
  }

  /** @param {string} name A handle's, or none. */
  select(name) {
    this.#selected = name;
    this.changed();
  }

  removeSelection() {
    const { selection } = this;
    this.select("");
    if (selection) this.draft.editParts(selection.remove);
  }

  /** @param {Tool} tool */
  use(tool = SELECT) {
    this.tool = tool;
    this.line = [];
    this.select("");
  }

  /** @param {Pair[]} line */
  setLine(line) {
    this.line = line;
    this.changed();
  }

  takeLine() {
    const { line } = this;
    this.setLine([]);
    return line;
  }

  /**
   * Show a linkage moving over the task, or none. The view follows unless the user has taken hold of it.
   * @param {Scene | null} solution
   */
  overlay(solution) {
    if (solution?.movement === this.solution?.movement) return;
    this.solution = solution;
    if (solution && this.stage.framed) this.showAll();
    this.#redraw();
  }

  /** Nothing of the user's own linkage is in the backdrop, so a drag of one of its pins need not paint that. */
  #redraw() {
    const { work, side } = this.draft;
    const setting = side === "own" ? JSON.stringify([work.task, work.picture]) : "";
    this.stage.redraw(!setting || setting !== this.#setting);
    this.#setting = setting;
  }

  showAll() {
    this.stage.glideTo(this.#views()[0]);
  }

  /**
   * The place under a pixel, with no more digits than a pixel can tell apart.
   * @param {Pair} pixel
   * @returns {Pair}
   */
  placeAt(pixel) {
    const step =
      this.snaps !== this.shifted ? gridStep(this.camera) : 10 ** Math.floor(-Math.log10(this.camera.scale));
    const [x, y] = this.camera.toPlane(pixel);
    return [tidy(Math.round(x / step) * step), tidy(Math.round(y / step) * step)];
  }

  /**
   * The place under a pixel, with the point or link that is there.
   * @param {Pair} pixel
   */
  spotAt(pixel) {
    const exact = spotAt(this.draft.parts, this.camera.toPlane(pixel), this.#reach / this.camera.scale);
    return exact.point ? exact : { ...exact, at: this.placeAt(pixel) };
  }

  /** @type {(pixel: Pair) => Handle | undefined} */
  handleAt(pixel) {
    if (this.tool.draws) return undefined;
    const handles = this.handles.filter(({ outline }) => !outline || this.tool === SELECT);
    return handleNear(handles, this.camera.toPlane(pixel), this.#reach / this.camera.scale);
  }

  /**
   * The id of the result's pin that is under a pixel just now.
   * @param {Pair} pixel
   */
  resultPinAt(pixel) {
    const { solution, player, camera } = this;
    if (!solution || this.tool !== SELECT || this.draft.side !== "task") return undefined;
    const { points } = solution.movement.at(player.fraction(solution.movement.loops));
    return nearest([...points], ([, at]) => distance(camera.toScreen(at), pixel), this.#reach)?.[0];
  }

  /** @type {(pixel: Pair, event: PointerEvent) => Drag | null} */
  #grab(pixel, event) {
    this.#reach = event.pointerType === "touch" ? REACH.finger : REACH.mouse;
    const handle = this.handleAt(pixel);
    const pin = handle && !handle.outline ? undefined : this.resultPinAt(pixel);
    this.stage.frame(null);
    this.crosshair = null;
    this.shifted = event.shiftKey;
    this.select(pin ? "" : (handle?.name ?? ""));
    if (!pin) return handle ? this.#drag(pixel, () => handle) : this.tool.press(this, pixel);
    return this.#drag(pixel, () => {
      this.#adopt();
      return this.handles.find(({ point }) => point === pin);
    });
  }

  /**
   * @param {Pair} pixel Where the press was.
   * @param {() => Handle | undefined} take Asked once the pointer has really moved.
   * @returns {Drag}
   */
  #drag(pixel, take) {
    /** @type {Handle | undefined} */
    let handle;
    const gesture = {};
    return {
      move: (to, { shiftKey }) => {
        if (!handle && distance(to, pixel) > TREMOR) handle = take();
        if (!handle) return;
        const { at, name, move } = handle;
        this.shifted = shiftKey;
        this.#selected = name;
        const place = this.placeAt(add(this.camera.toScreen(at), subtract(to, pixel)));
        this.draft.editParts((parts, work) => move(parts, place, work), gesture);
      },
    };
  }

  /** @returns {(Box | null)[]} */
  #views() {
    const { work, task, side } = this.draft;
    const own = side === "own" ? (work.own?.points ?? []).map(({ at }) => at) : [];
    const places = [...placesOf(task), ...own, ...pictureCorners(work)];
    if (this.solution) return viewsOf(this.solution, places);
    const [centre = [0, 0]] = places;
    if (!extent(places)) return [boxAround([add(centre, [-50, -40]), add(centre, [50, 40])])];
    const room = DIAL_ROOM * extent(places);
    const dials = drawnPlaces(
      task,
      task.joints.map(({ point }) => point),
    );
    const around = dials.flatMap((at) => [add(at, [room, room]), subtract(at, [room, room])]);
    return [boxAround([...places, ...around, ...bodyTargetsOf(task).flat()])];
  }
}
