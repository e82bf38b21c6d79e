import { gaussian, type Random } from '../../base/random'

/** From this mean on, a count is drawn from a normal curve with the right skew. */
const MANY_PHOTONS = 50

export function poisson(random: Random, mean: number): number {
  if (mean >= MANY_PHOTONS) {
    const z = gaussian(random)
    return Math.max(Math.round(mean + Math.sqrt(mean) * z + (z * z - 1) / 6), 0)
  }
  let count = 0
  for (let chance = Math.exp(-mean), left = random() - chance; left > 0 && chance > 0; left -= chance) {
    chance *= mean / ++count
  }
  return count
}

/** The summed signal of photons of several energies: `signals` is the mean from each, `gains` that of one photon. */
export function compoundPoisson(random: Random, signals: Float64Array, gains: Float64Array): number {
  let [mean, variance] = [0, 0]
  for (let k = 0; k < gains.length; k++) {
    mean += signals[k]
    variance += signals[k] * gains[k]
  }
  if (mean * mean > MANY_PHOTONS * variance) return mean + Math.sqrt(variance) * gaussian(random)
  let total = 0
  for (let k = 0; k < gains.length; k++) total += gains[k] * poisson(random, signals[k] / gains[k])
  return total
}
