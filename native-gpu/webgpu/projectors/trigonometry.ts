/** Horner's form of the series in `square` with these terms. */
function series(length: number, term: (k: number) => number): string {
  let text = term(length - 1).toExponential()
  for (let k = length - 2; k >= 0; k--) text = `${term(k).toExponential()} + square * (${text})`
  return text
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1))

/** WGSL allows its own functions errors of some 2^-11, which is half a column of a clinical detector. */
export const TRIGONOMETRY = /* wgsl */ `
  const QUARTER_TURN = ${Math.PI / 2};

  // atan(side / depth) for a positive depth, from the series about 0, 45 or 90 degrees.
  fn angleOf(side: f32, depth: f32) -> f32 {
    let small = min(abs(side), depth);
    let large = max(abs(side), depth);
    let diagonal = small > ${Math.tan(Math.PI / 8)} * large;
    let t = select(small, small - large, diagonal) / select(large, small + large, diagonal);
    let square = t * t;
    let angle = t * (${series(8, (k) => (-1) ** k / (2 * k + 1))}) + select(0.0, QUARTER_TURN / 2, diagonal);
    return sign(side) * select(angle, QUARTER_TURN - angle, abs(side) > depth);
  }

  // For angles of up to a quarter turn either way.
  fn cosineAndSine(angle: f32) -> vec2f {
    let square = angle * angle;
    return vec2f(
      ${series(7, (k) => (-1) ** k / factorial(2 * k))},
      angle * (${series(7, (k) => (-1) ** k / factorial(2 * k + 1))}));
  }`
