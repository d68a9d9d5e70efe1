/** @import {Units} from "../types.js" */

/**
 * A number to a few significant digits.
 * @param {number} value
 */
export function figure(value, digits = 3) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(1).replace(/^-/, "−");
  return `${size >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits))}`.replace("-", "−");
}

/** @param {Units} units */
export const inRadians = (units) => units.angleUnit === "RADIANS";

/** A whole turn in the angle unit. @param {Units} units */
export const fullTurn = (units) => (inRadians(units) ? 2 * Math.PI : 360);

/** One of the angle unit, in radians. @param {Units} units */
export const radiansPer = (units) => (2 * Math.PI) / fullTurn(units);

/** @type {(units: Units, angular: boolean) => string} */
export const unitName = (units, angular) =>
  angular ? (inRadians(units) ? "rad" : "°") : (units.lengthUnit ?? "");

/** @type {(value: number, unit: string, digits?: number) => string} */
export const quantity = (value, unit, digits) =>
  `${figure(value, digits)}${unit && unit !== "°" ? "\u00a0" : ""}${unit}`;

/** @type {(value: number, units: Units, digits?: number) => string} */
export const length = (value, units, digits) => quantity(value, unitName(units, false), digits);

/** @type {(value: number, units: Units, digits?: number) => string} */
export const angle = (value, units, digits) => quantity(value, unitName(units, true), digits);

/** The unit of an input's effort. @param {boolean} sliding */
export const effortUnit = (sliding) => (sliding ? "N" : "N\u00a0m");

/**
 * A force or a torque, in thousands where it is large.
 * @type {(value: number, unit?: string) => string}
 */
export const force = (value, unit = "N") =>
  Math.abs(value) < 1000 ? quantity(value, unit) : quantity(value / 1000, `k${unit}`);

/** @type {(label: string, unit: string) => string} */
export const withUnit = (label, unit) => (unit ? `${label} (${unit})` : label);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** An enum's value as words: CRANK_ROCKER gives "Crank rocker". @param {string} name */
export const words = (name) => sentence(name.toLowerCase().replaceAll("_", " "));

/**
 * The number that someone typed, also with a decimal comma or a typographic minus; NaN if it is none.
 * @param {string} text
 */
export function parseNumber(text) {
  const plain = text.trim().replace("−", "-").replace(",", ".");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(plain) ? Number(plain) : Number.NaN;
}
