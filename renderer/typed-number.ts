/** A lone comma between digits is a decimal one, unless it could as well mark thousands: "1,040" stays no number. */
export function withPoint(typed: string): string {
  const text = typed.trim()
  return /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(/^([-+]?\d*),(\d+(?:e[-+]?\d+)?)$/i, '$1.$2')
}

/** NaN for an empty field, and for all that is no finite number. */
export function typedNumber(typed: string): number {
  const value = typed.trim() === '' ? NaN : Number(withPoint(typed))
  return Number.isFinite(value) ? value : NaN
}
