import { radians } from '../../../base/numbers'
import { seededRandom, type Random } from '../../../base/random'
import { AIR, Canvas, CORTEX, FAT, MUSCLE, soft, type Cover, type Tissue } from './canvas'
import { bothSides, line, loop, moved, oval, symmetric, texture, wandering, type Curve } from './curves'

const VEIN = soft(42, 4.6)
const MARROW: Tissue = [0.93, 0.16, 0]

function bone(canvas: Canvas, curves: readonly Curve[], shell: number): void {
  const trabeculae = canvas.patches(texture(1.6, 2), 0.2, 0.7, shell)
  for (const region of curves.map((curve) => canvas.inside(curve))) {
    canvas.paint(region, [0.35, 1.2, 0])
    canvas.paint(region, MARROW, canvas.layer(shell))
    canvas.add(region, [-0.04, 0.12, 0], trabeculae)
  }
}

function bodyWall(canvas: Canvas, level: number): void {
  const outline = symmetric('0 -114, 60 -109, 115 -85, 151 -42, 163 10, 152 62, 115 98, 55 112, 18 111, 0 108')
  const [skin, wave] = [canvas.inside(outline, 30), texture(22, 1)]
  canvas.paint(skin, soft(25))
  canvas.paint(skin, FAT, canvas.layer(1.8))
  canvas.paint(skin, soft(-55), canvas.patches(texture(2.2, 3 + level), 0.85, 1.6, 2))
  canvas.paint(skin, MUSCLE, (depth, x, y) => canvas.edge(Math.min(depth - 14 - 2 * wave(x, y), 26 - depth)))
  canvas.paint(skin, FAT, (depth, x, y) => (y > -75 ? 0.8 - Math.abs(depth - 19 - 1.5 * wave(y, x)) : 0))
  canvas.fill([oval(0, -96, 5, 9)], FAT)
  canvas.stroke([line('-8 -96, 0 -97, 8 -96')], MUSCLE, 1)
  const marbling = canvas.patches(texture(2.6, 6 + level), 0.7, 1.1, 1)
  const back = ['5 72, 22 64, 48 66, 68 78, 60 93, 32 99, 7 96', '22 38, 31 36, 37 49, 32 58, 23 54']
  for (const muscle of back.map(loop).flatMap(bothSides)) {
    canvas.fill([muscle], FAT, canvas.layer(-1.2))
    canvas.fill([muscle], soft(52))
    canvas.fill([muscle], FAT, marbling)
  }
  const ribs = [
    [72, 82, -20],
    [116, 63, -42],
    [139, 21, -80],
    [134, -26, 66],
  ]
  for (const [x, y, degrees] of ribs) {
    const along = [Math.cos(radians(degrees)), Math.sin(radians(degrees))]
    const [dx, dy] = along.map((step) => 7 * (1 - level) * Math.sign(-degrees) * step)
    bone(canvas, bothSides(oval(x + dx, y + dy, 8.5, 4.2, degrees)), 1.5)
  }
  canvas.fill(bothSides(oval(106, -62, 8, 4, 40)), [1.04, 0.04, 0])
}

function spine(canvas: Canvas, level: number): void {
  const wings = level === 1 ? '22 61, 37 66, 36 70' : '19 61, 24 67, 21 72'
  bone(canvas, [symmetric(`0 50, 15 49, ${wings}, 15 73, 5 79, 3.5 93, 0 97`)], 2)
  bone(canvas, [symmetric('0 19, 12 22, 20 32, 20 45, 13 53, 0 52')], 1.3)
  canvas.fill([symmetric('0 54, 9 55, 10.5 61, 5 68, 0 70')], soft(12))
  canvas.fill([oval(0, 61, 4.4, 3.8)], soft(34))
  canvas.stroke(bothSides(line('22 32, 18 20, 13 12')), MUSCLE, 3.2, 1.2)
}

/** A vessel and its branches, which the slice holds only in parts. */
function vessel(canvas: Canvas, trunk: Curve, radius: number, cover: Cover, random: Random): void {
  canvas.stroke([trunk], VEIN, radius, 0.4 * radius, cover)
  if (radius < 1.5) return
  for (const side of [-1, 1]) {
    const at = Math.floor((0.5 + 0.45 * random()) * (trunk.length - 1))
    const heading = Math.atan2(trunk[at + 1][1] - trunk[at][1], trunk[at + 1][0] - trunk[at][0]) + 0.7 * side
    const branch = wandering(trunk[at], heading, radius * (3 + 3 * random()), () => 0.4 * (random() - 0.5))
    vessel(canvas, branch, 0.5 * radius, cover, random)
  }
}

function liver(canvas: Canvas, level: number, random: Random): void {
  const tip = 12 + 16 * level
  const outer = `${tip} -78, -10 -86, -55 -82, -97 -64, -124 -32, -134 8, -126 42, -104 63, -84 66`
  const region = canvas.inside(loop(`${outer}, -80 40, -64 16, -42 4, -34 -16, -22 -36, ${tip - 18} -54`), 6)
  canvas.paint(region, soft(55, 1.8))
  const [fine, coarse] = [texture(2.5, 10 + level), texture(11, 14)]
  canvas.add(region, [0.008, 0, 0], (depth, x, y) => canvas.edge(depth) * (0.5 + (fine(x, y) + coarse(x, y)) / 4))
  const inLiver = canvas.within(region, 3)
  const trunks = ['-34 -22, -52 -20, -70 -12, -88 -14', '-40 -38, -42 -52, -32 -64', '-74 2, -90 14, -102 30']
  trunks.forEach((trunk, k) => vessel(canvas, moved(line(trunk), 0, 5 * (level - 1)), 4.8 - k, inLiver, random))
  for (let dot = 0; dot < 45; dot++) {
    const [x, y, radius] = [150 * random() - 135, 150 * random() - 85, 0.7 + 1.8 * random() ** 2]
    canvas.fill([oval(x, y, radius * (1 + random()), radius, 180 * random())], VEIN, inLiver)
  }
  canvas.stroke([line('-20 -86, -19 -72, -23 -58')], FAT, 1.3, 0.2, canvas.within(region))
  if (level === 0) canvas.fill([oval(-52, -46, 19, 11, 55)], soft(10))
  if (level === 1) canvas.fill([oval(-88, -42, 8, 7.5)], soft(50, 1.1), (depth) => 0.5 + depth / 2)
}

function kidney(canvas: Canvas, x: number, y: number, scale: number): void {
  const side = Math.sign(x)
  const region = canvas.inside(oval(x, y, 23 * scale, 28 * scale, -25 * side), 8)
  canvas.paint(region, soft(34, 5.4))
  canvas.paint(region, soft(30, 3), canvas.patches(texture(6, 20), -0.3, 2.5, 5))
  const hilum = moved(line(`${2 * side} 2, ${-9 * side} -7, ${-20 * side} -19`), x, y)
  canvas.stroke([hilum], soft(-70), 7 * scale, 5 * scale)
  canvas.stroke([moved(hilum, 0, -1)], VEIN, 1.4, 3)
}

function bowel(canvas: Canvas, level: number, random: Random): void {
  const stomach = canvas.inside(oval(58, -52, 24 + 4 * level, 18 + 2 * level, 20), 6)
  canvas.paint(stomach, soft(38, 1.6))
  canvas.paint(stomach, soft(14), (depth, x, y) => canvas.edge(depth - 3.6 - Math.sin(x / 1.7) * Math.sin(y / 2.1)))
  canvas.paint(stomach, AIR, (depth, _, y) => canvas.edge(Math.min(depth - 3, -56 - y)))
  const colon = canvas.inside(oval(112, -22, 14, 18 - level, -20))
  canvas.paint(colon, soft(30, 0.8))
  canvas.paint(colon, AIR, canvas.patches(texture(3.2, 30 + level), -0.1, 2, 2))
  for (const [x, y] of [
    [82, -14],
    [92, 6],
    [66, -2],
  ]) {
    const gut = canvas.inside(oval(x + 4 * random(), y + 4 * random(), 10, 7.5, 180 * random()))
    canvas.paint(gut, soft(36, 2.2))
    canvas.paint(gut, soft(18, 0.3), canvas.layer(2.6))
    canvas.paint(gut, AIR, canvas.patches(texture(6, x + level), 0.35, 5, 2.6))
  }
  for (let dot = 0; dot < 14; dot++) canvas.fill([oval(25 + 75 * random(), 14 * random() - 30, 0.7 + random())], VEIN)
}

/** Slices 0 to 2 of an abdomen in the portal phase, from the feet up. All of it is drawn here: it is no patient's. */
export function abdomenSlice(level: number): Canvas {
  const [across, down, random] = [texture(30, 8), texture(30, 9), seededRandom(level + 1)]
  const canvas = new Canvas(576, 0.65, ([x, y]) => [x + 2 * across(x + 4 * level, y), y + 2 * down(x, y + 4 * level)])
  canvas.stroke([line('-150 104, -85 123, 0 128, 85 123, 150 104')], soft(100), 1.2)
  bodyWall(canvas, level)
  spine(canvas, level)
  liver(canvas, level, random)
  bowel(canvas, level, random)
  canvas.fill(
    [loop(`${122 - 3 * level} 6, 133 12, 128 38, 108 61, 92 66, ${102 - 3 * level} 44, 112 26`)],
    soft(46, 2.6),
  )
  kidney(canvas, -55, 42, 0.86 - 0.06 * level)
  kidney(canvas, 64, 39, 1 - 0.04 * level)
  const pancreas = canvas.tube(line('-14 -22, 0 -32, 22 -26, 42 -12, 52 2'), 9.5, 5.5, 3)
  const lobules = texture(3, 40)
  canvas.paint(pancreas, soft(38, 2), (depth, x, y) => canvas.edge(depth + 1.5 * lobules(x, y)))
  canvas.paint(pancreas, soft(-10, 1), canvas.patches(lobules, 0.7, 1.2))
  canvas.stroke([line('-6 -16, 14 -15, 34 -5')], VEIN, 4.5, 2.4)
  canvas.fill([oval(-24, 4, 12, 8.5, -25)], soft(42, 3.6))
  canvas.fill([oval(7, 5, 10.5), oval(6, -9, 2.8)], soft(42, 5.2))
  canvas.stroke([line('13 13, 15.5 10.5, 17 7')], CORTEX, 0.3)
  return canvas
}
