/** The NAME of an input that is written `phantom:NAME`. */
export const phantomIn = (input: string): string | undefined => /^phantom:(.*)/i.exec(input)?.[1]

export const isPhantom = (source: string): boolean => phantomIn(source) !== undefined
