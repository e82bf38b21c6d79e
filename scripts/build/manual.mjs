import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { posix } from 'node:path'
import { Marked } from 'marked'
import { helpPage } from './help-page.mjs'
import { inRoot } from './root.mjs'

const read = (path) => readFileSync(inRoot(path), 'utf8')

/** As GitHub makes them from headings. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')

/** A link that leads out of the manual stays as plain text, since the app opens no other page. */
function sectionOf(page, pages) {
  const beside = (path) => posix.join(posix.dirname(page), path)
  const renderer = {
    heading({ tokens, depth, text }) {
      return `<h${depth} id="${page}:${anchorOf(text)}">${this.parser.parseInline(tokens)}</h${depth}>`
    },
    link({ href, tokens }) {
      const [file, anchor] = href.split('#')
      const [target, text] = [file ? beside(file) : page, this.parser.parseInline(tokens)]
      return pages.includes(target) ? `<a href="#${target}${anchor ? `:${anchor}` : ''}">${text}</a>` : text
    },
    image: ({ href }) => `<img alt="" src="data:image/png;base64,${readFileSync(inRoot(beside(href)), 'base64')}">`,
  }
  return `<section id="${page}">${new Marked({ renderer }).parse(read(page))}</section>`
}

/** The pages for users, in the README's order, as the one page that Help opens. */
export function buildManual() {
  const linked = read('README.md').match(/(?<=\]\()docs\/(?!architecture)[\w/-]+\.md/g)
  const pages = [...new Set([...linked.filter((page) => page.includes('/guide/')), ...linked])]
  const contents = pages.map((page) => `<li><a href="#${page}">${/^# (.*)/m.exec(read(page))[1]}</a>`)
  const html = helpPage('Sinoptic manual', [
    `<nav><a href="#contents">Contents</a><ul>${contents.join('')}</ul></nav>`,
    ...pages.map((page) => sectionOf(page, pages)),
  ])
  mkdirSync(inRoot('dist'), { recursive: true })
  writeFileSync(inRoot('dist', 'manual.html'), html)
}
