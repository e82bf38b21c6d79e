import { extremes } from '../../base/numbers'
import { innerProduct } from '../../base/numerics/matrix'
import { USUAL_MATERIALS, mixtureCurve, type CalibrationCurve } from '../../costs/calibration-curve'
import { SpectralModel, type SpectralTables } from '../../costs/spectral-model'
import { DeviceArray } from '../../device/array'
import type { Traced } from '../../device/bind'
import { Device } from '../../device/device'
import { Value, log, ratioOrZero, repeat, max, constant } from '../../device/formula/value'
import type { Geometry } from '../../geometry/geometry'
import { attenuation, attenuations } from '../../physics/attenuation'
import type { Beam } from '../../physics/beam'
import { signalSpectrum } from '../../physics/beam-spectrum'
import { detectedSpectrum } from '../../physics/detected-spectrum'
import { findMaterial } from '../../physics/materials'
import type { Spectrum } from '../../physics/spectrum'

/** Soft tissue is taken to be water up to this density. Brain, liver and blood lie below it. */
const DENSEST_SOFT = 1.06

const NEWTON_STEPS = 3

/** The energy at which bone stands to water as it does in the beam that leaves `depth` mm of water. */
function exitEnergy({ energies, fluence }: Spectrum, depth: number): number {
  const water = attenuations('water', energies)
  const passed = fluence.map((signal, k) => signal * Math.exp(-water[k] * depth))
  const ratio = innerProduct(passed, attenuations('bone', energies)) / innerProduct(passed, water)
  const misfits = energies.map((keV, k) => Math.abs(attenuation('bone', keV) / water[k] - ratio))
  return energies[misfits.indexOf(extremes(misfits)[0])]
}

/**
 * What bone, and anything denser, hardens a beam beyond what the correction for water has allowed for. Images are
 * relative to water, and paths are in mm of water.
 */
export class HardeningModel implements Disposable {
  /** Bone is corrected to this energy. It is the beam's own behind a typical path, so bone keeps about its value. */
  readonly keV: number
  private readonly waterMu: number
  private readonly curve: CalibrationCurve
  private readonly spectral: SpectralModel

  constructor(
    private readonly device: Device,
    beam: Beam,
    geometry: Geometry,
    typicalPath: number,
  ) {
    const signal = signalSpectrum(beam)
    this.keV = exitEnergy(signal, typicalPath)
    this.waterMu = attenuation('water', this.keV)
    const [water, ...dense] = USUAL_MATERIALS.map((name) => findMaterial(name))
    this.curve = mixtureCurve([{ ...water, density: DENSEST_SOFT }, ...dense], this.keV, signal)
    const effects = this.curve.effects.map((effect) => (keV: number) => this.waterMu * effect(keV))
    this.spectral = new SpectralModel(device, detectedSpectrum(beam, geometry, { materials: [] }), effects)
  }

  /** A new image: the part of each voxel that falls steeply with energy. `water` is water's value in `image`. */
  steepImage(image: DeviceArray, water: number): DeviceArray {
    const scale = this.waterMu / water
    return this.device.map((x) => this.curve.steepPart(x.image.times(x.scale)).over(this.waterMu), { image, scale })
  }

  /** T(s) of a ray whose whole path is `whole`, as a line integral, and its slope along `whole`. */
  private reading(tables: Traced<SpectralTables>, whole: Value, steep: Value): [Value, Value] {
    const { transmission, slopes } = this.spectral.withSlopes(tables, [whole.minus(steep), steep])
    return [log(transmission).negated(), ratioOrZero(slopes[0], transmission)]
  }

  /** The path at which a ray with this steep part has the line integral `target`, by Newton's steps from `start`. */
  private pathFor(tables: Traced<SpectralTables>, target: Value, steep: Value, start: Value): Value {
    return repeat(NEWTON_STEPS, [start], ([path]) => {
      const [integral, slope] = this.reading(tables, path, steep)
      return [path.plus(ratioOrZero(target.minus(integral), slope))]
    })[0]
  }

  /** A new array: what water-corrected paths lack of the true ones. `scale` turns `paths` into mm of water and back. */
  shortfall(paths: DeviceArray, steep: DeviceArray, scale = 1): DeviceArray {
    return this.device.map(
      (x) => {
        const asWater = max(x.paths.times(x.scale), 0)
        const [measured] = this.reading(x.tables, asWater, constant(0))
        return this.pathFor(x.tables, measured, x.steep, asWater).minus(asWater).over(x.scale)
      },
      { paths, steep, scale, tables: this.spectral.tables },
    )
  }

  [Symbol.dispose](): void {
    this.spectral[Symbol.dispose]()
  }
}
