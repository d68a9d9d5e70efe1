/** @import {Box, Pair} from "../types.js" */

/** @type {(a: Pair, b: Pair) => Pair} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1]];

/** @type {(a: Pair, b: Pair) => Pair} */
export const subtract = (a, b) => [a[0] - b[0], a[1] - b[1]];

/** @type {(vector: Pair, factor: number) => Pair} */
export const scaled = ([x, y], factor) => [x * factor, y * factor];

/** @type {(a: Pair, b: Pair, fraction: number) => Pair} */
export const between = (a, b, fraction) => [a[0] + (b[0] - a[0]) * fraction, a[1] + (b[1] - a[1]) * fraction];

/** @type {(a: Pair, b: Pair) => number} */
export const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** @type {(from: Pair, to: Pair) => number} */
export const direction = (from, to) => Math.atan2(to[1] - from[1], to[0] - from[0]);

/** @type {(length: number, angle: number) => Pair} */
export const polar = (length, angle) => [length * Math.cos(angle), length * Math.sin(angle)];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

/** @type {(from: number, to: number, steps: number) => number[]} */
export const evenly = (from, to, steps) =>
  Array.from({ length: steps + 1 }, (_, step) => from + ((to - from) * step) / steps);

/** @type {(vector: Pair, angle: number) => Pair} */
export function rotate([x, y], angle) {
  const [cos, sin] = polar(1, angle);
  return [x * cos - y * sin, x * sin + y * cos];
}

/**
 * The box around some points, or null if there are none.
 * @param {Pair[]} points
 * @returns {Box | null}
 */
export function boxAround(points) {
  if (!points.length) return null;
  /** @type {Box} */
  const box = { low: [...points[0]], high: [...points[0]] };
  for (const point of points) {
    for (const axis of [0, 1]) {
      box.low[axis] = Math.min(box.low[axis], point[axis]);
      box.high[axis] = Math.max(box.high[axis], point[axis]);
    }
  }
  return box;
}

/**
 * The diagonal of the box around some points.
 * @param {Pair[]} points
 */
export function extent(points) {
  const box = boxAround(points);
  return box ? distance(box.low, box.high) : 0;
}

/**
 * The convex hull, in order of rising angle, by Andrew's monotone chain.
 * @param {Pair[]} points
 */
export function hull(points) {
  const sorted = points
    .toSorted((a, b) => a[0] - b[0] || a[1] - b[1])
    .filter((point, i, all) => i === 0 || distance(point, all[i - 1]) > 0);
  if (sorted.length < 3) return sorted;
  /** @type {(a: Pair, b: Pair, c: Pair) => number} */
  const turn = (a, b, c) => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  /** @param {Pair[]} ordered */
  const half = (ordered) => {
    /** @type {Pair[]} */
    const chain = [];
    for (const point of ordered) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0)
        chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  return [...half(sorted), ...half(sorted.toReversed())];
}

/**
 * How far a point is from a polygon's outline.
 * @param {Pair} point
 * @param {Pair[]} polygon
 */
export function distanceToOutline(point, polygon) {
  const gaps = polygon.map((start, i) => {
    const end = polygon[(i + 1) % polygon.length];
    const [along] = rotate(subtract(point, start), -direction(start, end));
    return distance(point, between(start, end, clamp(along / (distance(start, end) || 1), 0, 1)));
  });
  return Math.min(...gaps);
}

/**
 * `count` points at equal distances along a polyline, both ends among them.
 * @param {Pair[]} line
 * @param {number} count
 */
export function resample(line, count) {
  const reach = [0];
  for (let i = 1; i < line.length; i++) reach.push(reach[i - 1] + distance(line[i - 1], line[i]));
  let end = 1;
  return evenly(0, reach[reach.length - 1], count - 1).map((wanted) => {
    while (end < line.length - 1 && reach[end] < wanted) end++;
    return between(line[end - 1], line[end], (wanted - reach[end - 1]) / (reach[end] - reach[end - 1] || 1));
  });
}

/**
 * The least of 1, 2 or 5 times a power of ten that is not below a value.
 * @param {number} value
 */
export function roundStep(value) {
  const power = Math.floor(Math.log10(value));
  const steps = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  return steps.find((step) => step >= value) ?? value;
}

/**
 * The multiples of a step that lie in a range.
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
export function ticks(low, high, step) {
  const first = Math.ceil(low / step);
  const length = clamp(Math.floor(high / step) - first + 1, 0, 1000);
  return Array.from({ length }, (_, i) => tidy((first + i) * step));
}

/**
 * A number without the dust that binary arithmetic leaves: 0.3, not 0.30000000000000004.
 * @param {number} value
 */
export function tidy(value) {
  return Number(value.toPrecision(12)) + 0;
}

/**
 * A place without that dust.
 * @type {(point: Pair) => Pair}
 */
export const tidied = ([x, y]) => [tidy(x), tidy(y)];

/**
 * Whether a point lies inside a polygon.
 * @type {(polygon: Pair[], point: Pair) => boolean}
 */
export function contains(polygon, [x, y]) {
  const crossed = polygon.filter(([ax, ay], i) => {
    const [bx, by] = polygon[(i + 1) % polygon.length];
    return ay > y !== by > y && x < ax + ((y - ay) / (by - ay)) * (bx - ax);
  });
  return crossed.length % 2 === 1;
}

/**
 * How far a point is from a polygon's area: zero inside it.
 * @type {(point: Pair, polygon: Pair[]) => number}
 */
export const distanceToArea = (point, polygon) =>
  contains(polygon, point) ? 0 : distanceToOutline(point, polygon);

/**
 * The item for which a measure is least, if any is within the limit.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} measure
 * @returns {T | undefined}
 */
export function nearest(items, measure, limit = Number.POSITIVE_INFINITY) {
  return items.filter((item) => measure(item) <= limit).sort((a, b) => measure(a) - measure(b))[0];
}
