import { watchEffect, type Ref } from 'vue'
import type { Point } from './viewport'

/** Keeps a canvas drawn at the screen's own resolution. `draw` works in CSS pixels, and runs when what it read changes. */
export function useDrawing(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  size: Readonly<Ref<Point>>,
  draw: (context: CanvasRenderingContext2D) => void,
): void {
  watchEffect(() => {
    const context = canvas.value?.getContext('2d')
    const [width, height] = size.value.map((length) => Math.round(length * devicePixelRatio))
    if (!context || width * height === 0) return
    if (context.canvas.width !== width || context.canvas.height !== height)
      Object.assign(context.canvas, { width, height })
    context.reset()
    context.scale(width / size.value[0], height / size.value[1])
    draw(context)
  })
}
