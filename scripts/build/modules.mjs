/** The files that left code in what esbuild wrote. It must have been asked for its `metafile`. */
export const modulesIn = ({ metafile }) =>
  Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0),
  )
