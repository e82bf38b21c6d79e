import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { helpPage } from '../help-page.mjs'
import { inRoot } from '../root.mjs'
import { shippedData, shippedPackages } from './components.mjs'
import { billOfMaterials } from './cyclonedx.mjs'

const TITLE = 'Third-party notices'
const LEAD =
  "Sinoptic holds or needs the following work of other people. Each licence applies to that work alone, and none is Sinoptic's own."

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')
const titleOf = ({ name, version }) => [name, version].filter(Boolean).join(' ')
const standardText = (id) => inRoot('scripts', 'build', 'notices', 'licences', `${id}.txt`)
/** For a work that brings no text of its own. */
const standardIds = ({ licence = '', texts = [] }) =>
  texts.length > 0 ? [] : licence.split(/[ ()]/).filter((id) => existsSync(standardText(id)))

function paragraphsOf(work, heading) {
  const { licence, copyright, remark, texts = [] } = work
  const ids = standardIds(work)
  if (texts.length === 0 && ids.length === 0 && !remark) {
    console.warn(`Warning: the notices have no licence text for ${titleOf(work)}. Add it in scripts/build/notices.`)
  }
  const terms = `Licence: ${licence ?? 'see its text'}${ids.length > 0 ? ', whose text is at the end' : ''}.`
  return [[heading, terms, copyright, remark].filter(Boolean).join('\n'), ...texts.map((text) => text.trim())]
}

/** A section for each work, and then one for each standard licence that they point to. */
function sectionsOf(works) {
  // A part that is `told` is in its package's own text already.
  const partsOf = (work) => work.parts.filter(({ told }) => !told)
  const own = works.map((work) => ({
    title: titleOf(work),
    licence: work.licence,
    paragraphs: [
      ...paragraphsOf(work, `${work.delivery}.`),
      ...partsOf(work).flatMap((part) => paragraphsOf(part, `--- It holds ${titleOf(part)} ---`)),
    ],
  }))
  const ids = new Set(works.flatMap((work) => [work, ...partsOf(work)]).flatMap(standardIds))
  const standard = [...ids].sort().map((id) => ({
    title: `The licence ${id}`,
    paragraphs: [readFileSync(standardText(id), 'utf8').trimEnd()],
  }))
  return [...own, ...standard].map(({ paragraphs, ...rest }) => ({
    ...rest,
    text: paragraphs.join('\n\n').replaceAll('\r', ''),
  }))
}

function asPage(sections) {
  const rows = sections.map(
    ({ title, licence = '' }, at) => `<tr><td><a href="#${at}">${escaped(title)}</a><td>${escaped(licence)}`,
  )
  return helpPage(TITLE, [
    `<p>${LEAD}</p><nav><a href="#contents">Contents</a><table><tr><th>Work<th>Licence${rows.join('')}</table></nav>`,
    ...sections.map(
      ({ title, text }, at) =>
        `<section id="${at}"><h2>${escaped(title)}</h2><pre style="white-space: pre-wrap">${escaped(text)}</pre></section>`,
    ),
  ])
}

const asText = (sections) =>
  [TITLE, LEAD, ...sections.map(({ title, text }) => `${'='.repeat(80)}\n${title}\n\n${text}`), ''].join('\n\n')

/** The notices, as a page and as text, and the bill of materials. `modules` are the files that the bundlers took. */
export function buildNotices(modules) {
  const [packages, data] = [shippedPackages(modules), shippedData()]
  const sections = sectionsOf([...packages, ...data.filter(({ licence }) => licence)])
  const bill = billOfMaterials(JSON.parse(readFileSync(inRoot('package.json'), 'utf8')), [...packages, ...data])
  writeFileSync(inRoot('dist', 'third-party-notices.html'), asPage(sections))
  writeFileSync(inRoot('dist', 'third-party-notices.txt'), asText(sections))
  writeFileSync(inRoot('dist', 'sinoptic.cdx.json'), `${JSON.stringify(bill, undefined, 2)}\n`)
}
