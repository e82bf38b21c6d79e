const TYPES = { csv: 'text/csv', json: 'application/json', png: 'image/png', txt: 'text/plain' }

/** The page has no file access, so it saves through the browser. */
export function download(content: Blob | string, name: string, ending: keyof typeof TYPES): void {
  const href = URL.createObjectURL(new Blob([content], { type: TYPES[ending] }))
  Object.assign(document.createElement('a'), { href, download: `${name}.${ending}` }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
