/** Uniform on [0, 1). */
export type Random = () => number

/** The same seed gives the same numbers on every machine: a Weyl sequence through MurmurHash3's finaliser. */
export function seededRandom(seed: number): Random {
  const mix = (bits: number) => {
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
    return (bits ^ (bits >>> 16)) >>> 0
  }
  let state = mix(seed)
  return () => mix((state = (state + 0x9e3779b9) | 0)) / 2 ** 32
}

export const gaussian = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random())
