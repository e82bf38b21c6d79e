/** Writes text where the page has it. */
function copyText(context: CanvasRenderingContext2D, text: Text, holder: Element): void {
  const { fontWeight, fontSize, fontFamily, color } = getComputedStyle(holder)
  const bounds = (holder.closest('.overlay') ?? holder).getBoundingClientRect()
  context.save()
  context.beginPath()
  context.rect(bounds.x, bounds.y, bounds.width, bounds.height)
  context.clip()
  Object.assign(context, { font: `${fontWeight} ${fontSize} ${fontFamily}`, fillStyle: color, textBaseline: 'middle' })
  Object.assign(context, { strokeStyle: '#000c', lineWidth: 3, lineJoin: 'round' })
  const range = new Range()
  // Text may wrap, so each word is placed on its own.
  for (const { 0: word, index } of text.data.matchAll(/\S+/g)) {
    range.setStart(text, index)
    range.setEnd(text, index + word.length)
    const { x, y, height } = range.getClientRects()[0] ?? new DOMRect(NaN, NaN)
    context.strokeText(word, x, y + height / 2)
    context.fillText(word, x, y + height / 2)
  }
  context.restore()
}

/** An element's canvases and text as they are on the screen, at its resolution. Controls are left out. */
export function snapshotOf(element: Element): Promise<Blob> {
  const box = element.getBoundingClientRect()
  const canvas = new OffscreenCanvas(
    Math.round(box.width * devicePixelRatio),
    Math.round(box.height * devicePixelRatio),
  )
  const context = canvas.getContext('2d') as unknown as CanvasRenderingContext2D
  context.fillRect(0, 0, canvas.width, canvas.height)
  context.scale(devicePixelRatio, devicePixelRatio)
  context.translate(-box.x, -box.y)
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT)
  for (let node = walker.nextNode(); node; node = walker.nextNode()) {
    if (node instanceof HTMLCanvasElement) {
      const { x, y, width, height } = node.getBoundingClientRect()
      context.drawImage(node, x, y, width, height)
    } else if (node instanceof Text && node.parentElement && !node.parentElement.closest('button')) {
      copyText(context, node, node.parentElement)
    }
  }
  return canvas.convertToBlob()
}
