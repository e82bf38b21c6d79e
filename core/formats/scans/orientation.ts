import type { RawChannel } from '../../corrections/flat-field'

type Frames = Pick<RawChannel, 'rows' | 'columns' | 'view'>

/** How stored images differ from views, whose rows count down the axis. The flips are of the transposed image. */
export interface Turn {
  readonly transposed?: boolean
  readonly rowsFlipped?: boolean
  readonly columnsFlipped?: boolean
}

export function turned<Stored extends Frames>(
  stored: Stored,
  { transposed, rowsFlipped, columnsFlipped }: Turn,
): Stored {
  if (!transposed && !rowsFlipped && !columnsFlipped) return stored
  const [rows, columns] = transposed ? [stored.columns, stored.rows] : [stored.rows, stored.columns]
  const [rowStep, columnStep] = transposed ? [1, rows] : [columns, 1]
  const step = columnsFlipped ? -columnStep : columnStep
  function turn(image: Float32Array): Float32Array {
    const view = new Float32Array(image.length)
    for (let row = 0, to = 0; row < rows; row++) {
      let from = (rowsFlipped ? rows - 1 - row : row) * rowStep + (columnsFlipped ? (columns - 1) * columnStep : 0)
      for (let column = 0; column < columns; column++, from += step) view[to++] = image[from]
    }
    return view
  }
  const frames = Object.entries(stored).flatMap(([key, frame]) =>
    (key === 'flat' || key === 'dark') && frame instanceof Float32Array ? [[key, turn(frame)]] : [],
  )
  return {
    ...stored,
    ...Object.fromEntries(frames),
    rows,
    columns,
    view: async (index) => turn(await stored.view(index)),
  }
}
