export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

export const joined = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ')

/** DICOM's Family^Given^Middle as "Family, Given Middle". */
export const personName = (name: string): string =>
  name
    .replace(/[\^=]+$/, '')
    .replace('^', ', ')
    .replaceAll('^', ' ')

export const dicomDate = (date = ''): string => date.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3')

/** Values by their labels, less the empty ones. */
export const factsOf = (values: Readonly<Record<string, string>>) =>
  Object.entries(values).flatMap(([label, value]) => (value ? { label, value } : []))
