// The lint rule for imports between folders: core's layers keep their order, and no folders import each other in a circle.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import typescript from 'typescript'

/** A layer imports only those after it. */
export const LAYERS = [
  ...['engine', 'formats', 'methods', 'corrections', 'solvers', 'costs'],
  ...['data', 'device', 'physics', 'geometry', 'base'],
]

/** The top folder and the one inside it. A file that lies directly in the top folder stands for itself. */
function placeOf(root, path) {
  const [top, folder = ''] = relative(root, path).split(sep)
  return { top, folder: folder.replace(/\.(ts|vue)$/, '') }
}

/** For each folder of `top`, the others that its files import. */
function folderGraph(root, top) {
  const graph = new Map()
  if (!existsSync(join(root, top))) return graph
  for (const name of readdirSync(join(root, top), { recursive: true }).filter((name) => /\.(ts|vue)$/.test(name))) {
    const file = join(root, top, name)
    const { folder } = placeOf(root, file)
    const text = readFileSync(file, 'utf8')
    const script = name.endsWith('.vue') ? (/<script[^>]*>([^]*?)<\/script>/.exec(text)?.[1] ?? '') : text
    for (const { fileName } of typescript.preProcessFile(script).importedFiles) {
      const target = fileName.startsWith('.') && placeOf(root, resolve(dirname(file), fileName))
      if (target.top === top && target.folder !== folder)
        graph.set(folder, (graph.get(folder) ?? new Set()).add(target.folder))
    }
  }
  return graph
}

/** The folders on a way from one to another, both included, or nothing. */
function route(graph, from, to, seen = new Set()) {
  if (from === to) return [to]
  if (seen.has(from)) return undefined
  seen.add(from)
  for (const next of graph.get(from) ?? []) {
    const rest = route(graph, next, to, seen)
    if (rest) return [from, ...rest]
  }
}

const graphs = new Map()

function fault(root, from, to) {
  if (from.top !== to.top || from.folder === to.folder) return undefined
  if (from.top === 'core') {
    const upward = LAYERS.indexOf(to.folder) < LAYERS.indexOf(from.folder)
    return upward ? `core/${from.folder} lies below core/${to.folder}. Move what both need down.` : undefined
  }
  const key = join(root, from.top)
  if (!graphs.has(key)) graphs.set(key, folderGraph(root, from.top))
  const back = route(graphs.get(key), to.folder, from.folder)
  return back && `These folders of ${from.top}/ import each other in a circle: ${[from.folder, ...back].join(' > ')}.`
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const { cwd: root, filename } = context
    const from = placeOf(root, filename)
    function check({ source: node }) {
      if (typeof node?.value !== 'string' || !node.value.startsWith('.')) return
      const message = fault(root, from, placeOf(root, resolve(dirname(filename), node.value)))
      if (message) context.report({ node, message })
    }
    return {
      Program(node) {
        if (from.top === 'core' && !LAYERS.includes(from.folder))
          context.report({ node, message: `A file of core/ belongs in one of its layers: ${LAYERS.join(', ')}.` })
      },
      'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration, TSImportType': check,
    }
  },
}
