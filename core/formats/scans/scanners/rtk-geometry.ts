import { InputError } from '../../../base/errors'
import { extremes, mean, radians } from '../../../base/numbers'
import type { ViewShift } from '../../../geometry/geometry'
import { perAxis, subtract, type Vec3 } from '../../../geometry/vector'
import type { Reading } from '../assemble'
import type { RtkView } from './rtk-file'

// RTK's x, y and z are our x, z and -y, and its gantry angle is our view angle.

/** A point of the frame that turns with the detector, as (along the columns, towards the detector, along z). */
function onGantry({ InPlaneAngle, OutOfPlaneAngle }: RtkView, [x, y, z]: Vec3): Vec3 {
  const [spin, lean] = [radians(InPlaneAngle), radians(OutOfPlaneAngle)]
  const [across, up] = [x * Math.cos(spin) - y * Math.sin(spin), x * Math.sin(spin) + y * Math.cos(spin)]
  return [across, -(up * Math.sin(lean) + z * Math.cos(lean)), up * Math.cos(lean) - z * Math.sin(lean)]
}

const sourceOf = (view: RtkView): Vec3 =>
  onGantry(view, [view.SourceOffsetX, view.SourceOffsetY, view.SourceToIsocenterDistance])

const onDetector = (view: RtkView, u: number, v: number): Vec3 =>
  onGantry(view, [
    view.ProjectionOffsetX + u,
    view.ProjectionOffsetY + v,
    view.SourceToDetectorDistance && view.SourceToIsocenterDistance - view.SourceToDetectorDistance,
  ])

const meanOf = (points: Vec3[]): Vec3 => perAxis((axis) => mean(points.map((point) => point[axis])))

/** The detector's millimetres at which, on average, the ray that crosses the axis at a right angle arrives. */
function centralPoint(views: RtkView[], height: number): [number, number] {
  const at = (u: number, v: number) => meanOf(views.map((view) => onDetector(view, u, v)))
  const origin = at(0, 0)
  const [u, v] = [subtract(at(1, 0), origin), subtract(at(0, 1), origin)]
  const [across, , up] = subtract([0, 0, height], origin)
  const area = u[0] * v[2] - u[2] * v[0]
  return [(across * v[2] - up * v[0]) / area, (up * u[0] - across * u[2]) / area]
}

function leanOf(views: RtkView[], key: 'InPlaneAngle' | 'OutOfPlaneAngle', name: string, warnings: string[]) {
  const angles = views.map((view) => view[key] - 360 * Math.round(view[key] / 360))
  const [least, most] = extremes(angles)
  if (Math.max(-least, most) > 45)
    throw new InputError(`${name} has an ${key} of over 45°, which Sinoptic does not read.`)
  if (most - least > 0.05)
    warnings.push(`${key} varies by ${(most - least).toFixed(2)}° in ${name}. The detector was held at its mean.`)
  return mean(angles) || undefined
}

/** All but what the images give. `central` is in the images' millimetres, whose second axis points up. */
export function rtkGeometry(views: RtkView[], name: string, warnings: string[]) {
  const [{ SourceToDetectorDistance: reach, RadiusCylindricalDetector: radius }] = views
  const parallel = reach === 0
  if (!parallel && !views.every((view) => view.SourceToIsocenterDistance > 0 && view.SourceToDetectorDistance > 0))
    throw new InputError(`${name} needs a SourceToIsocenterDistance and a SourceToDetectorDistance above 0.`)
  if (parallel && views[0].SourceToIsocenterDistance > 0)
    warnings.push(`${name} gives no SourceToDetectorDistance, which in RTK means a parallel beam.`)
  if (radius !== 0 && !(Math.abs(radius / reach - 1) < 0.01)) {
    throw new InputError(
      `The detector of ${name} has a radius of ${radius} mm. Sinoptic reads only cylinders about the source, here ${reach} mm.`,
    )
  }
  const [roll, tilt] = [leanOf(views, 'InPlaneAngle', name, warnings), leanOf(views, 'OutOfPlaneAngle', name, warnings)]
  const sources = views.map((view): Vec3 => (parallel ? [0, 0, 0] : sourceOf(view)))
  const [, behind, height] = meanOf(sources)
  const central = centralPoint(views, height)
  const detectors = views.map((view) => onDetector(view, ...central))
  const [, ahead] = meanOf(detectors)
  const geometry: Reading['geometry'] = {
    type: parallel ? 'parallel' : 'cone',
    detector: radius ? 'arc' : 'flat',
    ...{ sourceToAxis: -behind, sourceToDetector: ahead - behind, roll, tilt },
    shifts: views.map((_, at): ViewShift => ({
      source: subtract(sources[at], [0, behind, 0]),
      detector: subtract(detectors[at], [0, ahead, 0]),
    })),
  }
  return { geometry, central }
}
