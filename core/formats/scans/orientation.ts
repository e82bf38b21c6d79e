import type { RawChannel } from '../../corrections/flat-field'
import type { Rows } from '../../data/scan/scan'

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
    const held = image.length / columns
    for (let row = 0, to = 0; row < held; row++) {
      let from = (rowsFlipped ? held - 1 - row : row) * rowStep + (columnsFlipped ? (columns - 1) * columnStep : 0)
      for (let column = 0; column < columns; column++, from += step) view[to++] = image[from]
    }
    return view
  }
  const storedRows = (band?: Rows): Rows | undefined =>
    transposed || !band ? undefined : rowsFlipped ? [rows - band[0] - band[1], band[1]] : band
  const frames = Object.entries(stored).flatMap(([key, frame]) =>
    (key === 'flat' || key === 'dark') && frame instanceof Float32Array ? [[key, turn(frame)]] : [],
  )
  const view: Frames['view'] = async (index, band) => turn(await stored.view(index, storedRows(band)))
  return { ...stored, ...Object.fromEntries(frames), rows, columns, view }
}
