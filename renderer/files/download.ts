/** The page has no file access, so it saves through the browser, under a name that is safe on every system. */
export function download(content: Blob, nameParts: readonly string[], ending: string): void {
  const words = nameParts.join(' ').replace(/[^\p{L}\p{N}]+/gu, '-')
  const name = `${words.slice(0, 100).replace(/^-|-$/g, '')}.${ending}`
  const href = URL.createObjectURL(content)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
