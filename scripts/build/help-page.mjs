const STYLE = `
:root { color-scheme: dark; background: #0d1117; color: #dbe3ec; font: 15px/1.55 system-ui, sans-serif }
body { max-width: 860px; margin: auto; padding: 0 24px 60px }
section { margin-top: 40px; border-top: 1px solid #3a4859 }
a { color: #58b7f0 } img { max-width: 100% } pre { overflow-x: auto; padding: 10px; background: #1c2430 }
table { border-collapse: collapse } th, td { padding: 4px 10px; border: 1px solid #26303d; text-align: left }
nav > a { position: fixed; top: 8px; right: 16px; padding: 2px 8px; background: #1c2430 }`

/** A page that needs no other file and runs no script. */
export const helpPage = (title, body) =>
  [
    `<!doctype html><html lang="en"><meta charset="utf-8"><title>${title}</title>`,
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    `<style>${STYLE}</style><h1 id="contents">${title}</h1>`,
    ...body,
  ].join('\n')
