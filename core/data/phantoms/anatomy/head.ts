import { seededRandom } from '../../../base/random'
import { AIR, Canvas, CORTEX, FAT, MUSCLE, soft, type Cover, type Region, type Tissue } from './canvas'
import { around, bothSides, line, loop, oval, symmetric, texture, wandering, type Curve } from './curves'

const WHITE = soft(27)
const GREY = soft(38)
const FLUID = soft(6)
const BLOOD = soft(46)
const DIPLOE: Tissue = [0.62, 0.68, 0]

/** Grey and white matter have no sharp border. */
const faded: Cover = (depth) => 0.5 + depth / 2.5

function scalp(canvas: Canvas, skin: Region): void {
  canvas.paint(skin, soft(30))
  canvas.paint(skin, FAT, canvas.layer(1.6))
  canvas.paint(skin, MUSCLE, canvas.layer(4.6))
  canvas.paint(skin, FAT, canvas.patches(texture(2, 1), 0.95, 1, 5))
}

/** White matter under a cortex that follows each sulcus inwards. It lies `inset` below the outline. */
function cerebrum(canvas: Canvas, outline: Curve, inset: number, deepest: number, seed: number): Region {
  const [region, random, mottle] = [canvas.inside(outline, inset + 8), seededRandom(seed), texture(3, seed)]
  canvas.paint(region, FLUID, canvas.layer(inset))
  canvas.paint(region, GREY, (depth, x, y) =>
    canvas.edge(depth - inset - 0.5 - 0.8 * Math.max(mottle(x / 2, y / 2), -0.6)),
  )
  canvas.paint(region, WHITE, (depth, x, y) => faded(depth - inset - 5, x, y))
  const sulci = around(outline, 12).map(({ point, inwards }) =>
    wandering(point, inwards + 0.5 * (random() - 0.5), inset + deepest * (0.4 + 0.6 * random()), () => random() - 0.5),
  )
  for (const sulcus of sulci) canvas.paint(canvas.tube(sulcus, 3.8), GREY, canvas.within(region, inset + 1.5, faded))
  for (const sulcus of sulci) canvas.stroke([sulcus], FLUID, 0.7 + 1.1 * random(), -0.3, canvas.within(region, inset))
  canvas.add(region, [0.003, 0, 0], (depth, x, y) => (depth > inset ? 0.5 + mottle(x, y) / 2 : 0))
  return region
}

function airCells(canvas: Canvas, curves: readonly Curve[], bone: Region, size: number, seed: number): void {
  const [walls, more] = [texture(size, seed), texture(1.3 * size, seed + 1)]
  const hollow = (x: number, y: number) => Math.min(Math.abs(walls(x, y)), Math.abs(more(y, x)) + 0.06)
  canvas.fill(curves, AIR, canvas.within(bone, 1.5, canvas.patches(hollow, 0.45 / size, 1.6 * size)))
}

function orbits(canvas: Canvas, sockets: readonly Curve[]): void {
  canvas.fill(sockets, soft(-85))
  canvas.stroke(bothSides(line('19 -40, 17 -55, 19 -70')), MUSCLE, 2.1, 1.1)
  canvas.stroke(bothSides(line('22 -41, 35 -54, 42 -68')), MUSCLE, 2, 1)
  canvas.stroke(bothSides(line('20 -39, 24 -51, 29 -62')), soft(32), 1.8)
  canvas.fill(bothSides(oval(31, -73, 12)), soft(55))
  canvas.fill(bothSides(oval(31, -73, 10.8)), soft(8))
  canvas.fill(bothSides(oval(31.5, -80, 4.4, 2)), soft(80))
}

function posteriorFossa(canvas: Canvas, fossa: Region, inset: number): void {
  const [folia, inFossa] = [texture(9, 5), canvas.within(fossa, inset + 0.7)]
  canvas.paint(fossa, FLUID, canvas.layer(inset))
  for (const half of bothSides(loop('-2 36, 10 25, 22 19, 36 20, 60 38, 56 64, 34 82, 10 84, 1 72, -3 55'))) {
    const region = canvas.inside(half, 16)
    canvas.paint(region, GREY, inFossa)
    const fissures: Cover = (depth, x, y) =>
      depth > 0 && depth < 14 ? Math.sin(1.3 * Math.hypot(x, y - 22) + 2.5 * folia(x, y)) - 0.62 : 0
    canvas.paint(region, FLUID, canvas.within(fossa, inset, fissures))
  }
  canvas.fill([oval(0, 15, 16 - inset, 13 - inset / 2)], soft(30))
  canvas.fill(bothSides(loop('6 18, 15 17, 23 31, 31 44, 26 54, 15 48, 9 36')), soft(29), faded)
  canvas.fill([symmetric('0 28, 4 29, 7.5 35, 4 35.5, 0 34')], FLUID)
  canvas.fill([oval(1.5, -0.5 + inset, 1.9)], BLOOD)
  canvas.fill(bothSides(oval(52, 42, 8, 4.5, 65)), BLOOD, inFossa)
}

/** Through the orbits and the petrous bones, or `lower`, through the maxillary sinuses and the ear canals. */
function skullBase(canvas: Canvas, lower: boolean): void {
  const inset = lower ? 3.5 : 0
  const nose = lower ? '0 -110, 7 -104, 14 -91' : '0 -103, 7 -97, 13 -88'
  const face = `${nose}, 24 -88, 36 -89, 51 -82, 62 -66, 69 -45, 74 -20, 76 5, 76 30, 71 56, 56 79, 30 93, 0 97`
  canvas.stroke(bothSides(line('74 10, 81 17, 84 28, 82 37')), soft(40), 2.2, 1.6)
  scalp(canvas, canvas.inside(symmetric(face), 7))
  const front = '0 -98, 5 -92, 11 -80, 30 -74, 47 -77, 54 -70, 51 -58, 48 -48, 55 -36'
  const skull = canvas.inside(symmetric(`${front}, 64 -19, 68 0, 70 22, 66 47, 54 69, 31 85, 0 91`), 5)
  canvas.paint(skull, CORTEX)
  canvas.paint(skull, DIPLOE, canvas.layer(2.2))
  canvas.paint(skull, CORTEX, canvas.patches(texture(1.4, 2), 0.5, 0.9, 2))

  const temporal = bothSides(loop('20 -25, 30 -38, 42 -42, 52 -31, 60 -15, 63 2, 54 7, 38 0, 23 -10'))
  const sockets = bothSides(loop('15 -79, 30 -84, 45 -78, 45 -64, 35 -50, 20 -37, 15 -46, 13.5 -64'))
  const fossa = canvas.inside(symmetric('0 -6, 12 -4, 21 6, 33 19, 47 30, 57 41, 51 61, 32 78, 12 83, 0 78'), 6)
  for (const cavity of [fossa, ...[...temporal, ...sockets].map((curve) => canvas.inside(curve, 6))])
    canvas.paint(cavity, CORTEX, canvas.within(skull, 0, canvas.layer(inset - 2)))
  canvas.fill(bothSides(oval(37, 10, 15, 8, 35)), [0, 2, 0])
  airCells(canvas, bothSides(loop('47 14, 56 11, 66 9, 68 24, 64 37, 55 30')), skull, 2.6, 3)
  airCells(canvas, [symmetric('0 -88, 7 -82, 11 -68, 12 -54, 12 -43, 0 -41')], skull, 7, 7)
  canvas.fill([loop('2 -38, 11 -37, 14 -27, 9 -18, 3 -19'), loop('0 -38, -11 -38, -14 -26, -8 -17, 1 -20')], AIR)
  canvas.stroke([line('0 -92, 0.8 -66, 0 -42')], DIPLOE, 1)
  canvas.fill(bothSides(oval(18, -12, 2.8, 3.6)), BLOOD)
  canvas.fill(bothSides(oval(46, 9, 4.5, 1.8, 45)), AIR)
  if (lower) {
    canvas.stroke(bothSides(line('51 9, 63 7, 78 6')), AIR, 2.4, 3.4)
    canvas.fill(bothSides(loop('16 -72, 29 -71, 43 -68, 40 -58, 28 -46, 18 -44')), soft(35))
    canvas.fill(bothSides(loop('17 -71, 29 -70, 42 -67, 39 -58, 28 -47, 19 -45')), AIR)
  } else {
    orbits(canvas, sockets)
    canvas.stroke(bothSides(line('24 11, 30 11, 35 11')), soft(15), 2.4, 1.6)
    canvas.stroke(bothSides(line('34 6, 36 4, 38 6')), soft(15), 1)
  }
  temporal.forEach((lobe, side) => cerebrum(canvas, lobe, inset, 11, 11 + side))
  posteriorFossa(canvas, fossa, inset)
}

/** Through the basal ganglia and the ventricles. */
function vault(canvas: Canvas): void {
  const outline = symmetric('0 -93, 28 -88, 52 -70, 66 -42, 74 -10, 77 22, 71 55, 54 80, 28 94, 0 97')
  const [skin, thickness] = [canvas.inside(outline, 15), texture(25, 4)]
  scalp(canvas, skin)
  canvas.paint(skin, CORTEX, (depth, x, y) => canvas.edge(depth - 6.4 - thickness(x, y) - Math.abs(x) / 70))
  canvas.paint(skin, DIPLOE, (depth, x) => canvas.edge(Math.min(depth - 8.6 - Math.abs(x) / 60, 10.8 - depth)))
  const inBrain = canvas.within(cerebrum(canvas, outline, 12.5, 26, 21), 12.5)
  const midline = [line('0 -82, 0.5 -60, 0 -42'), line('0 86, -0.5 62, 0 36')]
  const random = seededRandom(3)
  const medial = [-71, -59, -48, 49, 61, 72].flatMap((y) =>
    [0, Math.PI].map((heading) =>
      wandering([0, y + 8 * random() - 4], heading, 5 + 9 * random(), () => random() - 0.5),
    ),
  )
  const insula = ['60 -25, 54 -20, 48 -20, 42 -16, 39 -23, 38 -30', '42 -16, 44 -9, 42 -3, 44.5 4, 42 12'].map(line)
  const clefts = [...midline, ...insula.flatMap(bothSides)]
  canvas.stroke([...clefts, ...medial], GREY, 4, 3.5, canvas.within(skin, 13.5, faded))
  canvas.stroke(clefts, FLUID, 1.3, 0.1, inBrain)
  canvas.stroke(medial, FLUID, 0.6, -0.3, inBrain)
  canvas.stroke(midline, soft(58), 0.6, 0.1, inBrain)
  canvas.fill([symmetric('0 78, 3 82, 5 85, 0 86')], soft(52), inBrain)
  canvas.fill(bothSides(oval(14, -23, 5.5, 9.5, -15)), GREY, faded)
  canvas.fill(bothSides(loop('25 -24, 31 -15, 33 0, 30 10, 22 1, 17 -7')), GREY, faded)
  canvas.fill(bothSides(oval(11.5, 11, 9, 14.5, -15)), soft(35), faded)
  canvas.fill(bothSides(loop('1.2 -14, 1.2 -27, 7 -34, 15 -39, 16 -35, 10 -28, 5 -17')), FLUID)
  canvas.fill(bothSides(loop('17 28, 25 23, 29 32, 27 45, 23 53, 21 40')), FLUID)
  canvas.fill([oval(0, 4, 1.8, 13), symmetric('0 20, 5 24, 8 31, 3 34, 0 37')], FLUID)
  canvas.fill([oval(0.3, 25, 1.6, 2), oval(24, 31, 1.5, 2.6), oval(-24.5, 32, 1.8, 2)], [1, 0.12, 0])
}

/** Slices 0 to 2 of an unenhanced head in its holder, from the feet up. All of it is drawn here: it is no patient's. */
export function headSlice(level: number): Canvas {
  const [across, down] = [texture(28, 8), texture(28, 9)]
  const canvas = new Canvas(576, 0.4, ([x, y]) => [x - 0.03 * y + 1.3 * across(x, y), y + 0.03 * x + 1.3 * down(x, y)])
  canvas.stroke([line('-88 48, -72 80, -40 101, 0 107, 40 101, 72 80, 88 48')], soft(-150), 1)
  if (level === 2) vault(canvas)
  else skullBase(canvas, level === 0)
  return canvas
}
