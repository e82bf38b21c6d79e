import type { Attributes } from './origin'
import type { Result } from './result'

const REMOVED = '(removed)'
const IDENTIFYING_KEYWORD = /(Name|Names|ID|IDs|Address|Description|Comments|AccessionNumber|SerialNumber|Date)$/
/** What SUV takes from the patient. */
const PERSONAL_SETTINGS = ['weight', 'height', 'sex', 'injectionTime']
/** Absolute paths, file names, UIDs, dates and times. */
const IDENTIFYING_TEXT = [
  /(?<!\S)["'(]?([a-z]:|~|\.{1,2})?[/\\]\S+/gi,
  /\S+\.(dcm|ima|zip|json|mat|h5|hdf5|tiff?|np[yz]|nii|nrrd|csv|txt|hs|hv)\b/gi,
  /\b\d+(\.\d+){3,}\b/g,
  /\b(19|20)\d\d-?[01]\d-?[0-3]\d\b/g,
  /\b\d\d:\d\d(:\d\d)?\b/g,
]

function identifiersIn(attributes: Attributes): string[] {
  return Object.entries(attributes).flatMap(([keyword, value]) =>
    [value ?? []].flat().flatMap((item) => {
      if (typeof item === 'object') return identifiersIn(item)
      return IDENTIFYING_KEYWORD.test(keyword) ? String(item).split(/[=^]/) : []
    }),
  )
}

function redactor({ report, origin }: Result): (text: string) => string {
  const inputs = [report.input, ...report.input.split(', ')]
  const words = [
    ...inputs,
    ...inputs.flatMap((path) => path.split(/[/\\]/)),
    ...identifiersIn(origin?.attributes ?? {}),
  ]
    .map((word) => word.trim())
    .filter((word) => word.length > 1)
    .sort((a, b) => b.length - a.length)
    .map((word) => new RegExp(`(?<![a-z0-9])${word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}(?![a-z0-9])`, 'gi'))
  return (text) => [...IDENTIFYING_TEXT, ...words].reduce((rest, pattern) => rest.replace(pattern, REMOVED), text)
}

/** The result with nothing identifying in its report or derivation. Its origin is left to the DICOM writer. */
export function withRedactedText(result: Result): Result {
  const { report } = result
  const redact = redactor(result)
  const isFile = (value: unknown) => typeof value === 'string' && /[/\\]|\.[a-z]\w{0,3}$/i.test(value)
  const impersonal = <T>(record: Readonly<Record<string, T>>) =>
    Object.fromEntries(
      Object.entries(record).filter(([key, value]) => !isFile(value) && !PERSONAL_SETTINGS.includes(key)),
    )
  // A warning may quote any file name or header value, which no pattern is sure to catch.
  const warnings = [`Warnings left out because they may name the patient or the files: ${report.warnings.length}.`]
  return {
    ...result,
    derivation: redact(result.derivation),
    report: {
      ...report,
      input: REMOVED,
      settings: impersonal(report.settings),
      geometry: report.geometry && impersonal(report.geometry),
      warnings: report.warnings.length > 0 ? warnings : [],
    },
  }
}

/** De-identification leaves the pixels as they are. */
export function pixelWarnings({ origin }: Result): string[] {
  const headers = [origin?.attributes ?? {}, ...(origin?.acquisitions ?? [])]
  const says = (keyword: string) => headers.some((header) => String(header[keyword]).toUpperCase() === 'YES')
  return Object.entries({ BurnedInAnnotation: 'identifying text', RecognizableVisualFeatures: 'recognisable features' })
    .filter(([keyword]) => says(keyword))
    .map(([, what]) => `The source says that its images show ${what}, which remain. Look at them before sharing.`)
}
