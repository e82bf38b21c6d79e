import { normalOf, PATIENT_PLANES, turned, type Plane } from '../../../core/data/review/planes'
import { PATIENT_AXES } from '../../../core/geometry/grid'
import { dot, scale, type Vec3 } from '../../../core/geometry/vector'
import { INK, type Pen } from '../marks'
import { lettersOf } from '../orientation'
import { hasPatientSides } from '../patient-sides'
import type { Point } from '../viewport'

const { axial, coronal, sagittal } = PATIENT_PLANES
const opposite = (plane: Plane) => turned(plane, plane.down, Math.PI)

/** The six straight views, each under the side of the patient that it looks at. */
export const SIDES = Object.entries({
  front: coronal,
  back: opposite(coronal),
  right: opposite(sagittal),
  left: sagittal,
  head: turned(axial, PATIENT_AXES[1], Math.PI),
  feet: axial,
}).map(([side, plane]) => ({ side, plane, letter: lettersOf(scale(normalOf(plane), -1)) }))

const HALF = 15

/** A cube that turns with the patient, with a letter on each face. */
export function drawOrientationCube(pen: Pen, seen: Plane, [x, y]: Point): void {
  const flat = (vector: Vec3) => [dot(vector, seen.across), dot(vector, seen.down)] as const
  for (const { plane, letter } of SIDES) {
    const facing = dot(normalOf(plane), normalOf(seen))
    if (facing < 0.01) continue
    const [right, below] = flat(scale(normalOf(plane), -HALF))
    pen.save()
    pen.transform(...flat(plane.across), ...flat(plane.down), x + right, y + below)
    Object.assign(pen, { fillStyle: `hsl(207 45% ${14 + 16 * facing}%)`, strokeStyle: INK, lineWidth: 1 })
    pen.fillRect(-HALF, -HALF, 2 * HALF, 2 * HALF)
    pen.strokeRect(-HALF, -HALF, 2 * HALF, 2 * HALF)
    Object.assign(pen, { fillStyle: '#fff', font: 'bold 17px sans-serif', textAlign: 'center', textBaseline: 'middle' })
    if (hasPatientSides()) pen.fillText(letter, 0, 1)
    pen.restore()
  }
}
