import { messageOf } from '../../core/base/errors'

type System = Pick<NodeJS.Process, 'platform' | 'arch'>

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = { win32: 'Windows', darwin: 'macOS', linux: 'Linux' }

export const systemName = (platform: NodeJS.Platform): string => SYSTEMS[platform] ?? platform

/** A loader that tries several files gives their failures as a chain of causes. */
const chainOf = (error: unknown): NodeJS.ErrnoException[] =>
  error instanceof Error ? [error, ...chainOf(error.cause)] : []

/** The cause and the cure, where the system's refusal is one that is known. */
function adviceFor(said: string, { platform, arch }: System): string {
  const [, kind, version] = /\b(GLIBC|GLIBCXX|CXXABI)_([\d.]+)' not found/.exec(said) ?? []
  const [, library] = /([\w+.-]+): cannot open shared object file/.exec(said) ?? []
  if (kind) {
    const needed = kind === 'GLIBC' ? `glibc ${version}` : `a C++ library with ${kind}_${version}`
    return `this Linux is too old for it. It needs ${needed}, so use a newer system, such as Ubuntu 22.04 or Debian 12.`
  }
  if (/built for macOS|Symbol not found/.test(said)) return 'this macOS is too old for it. Update macOS.'
  if (/failed to map segment|not permitted|denied|blocked|policy|code signature/i.test(said)) {
    return "this computer's security rules keep it from running. Ask your administrator to allow Sinoptic's folder."
  }
  if (library && !/onnxruntime|\.node$/.test(library)) {
    return `this computer lacks the library ${library}. Install the system's package that holds it.`
  }
  if (library || /ELF|too short|not a valid Win32|mach-o|incompatible architecture/.test(said)) {
    return `its files are damaged, or are for another processor. Install Sinoptic again, for ${systemName(platform)} on ${arch}.`
  }
  // Windows does not name the library that is missing, and answers in the user's language.
  if (platform !== 'win32') return 'the system refused it. Install Sinoptic again.'
  return `Windows most likely lacks Microsoft's Visual C++ runtime. Install the latest "Visual C++ Redistributable" for ${arch}, and start Sinoptic again.`
}

/** Why a native library did not load and what to do, from what `require` or `import` threw. */
export function whyNotLoaded(name: string, error: unknown, system: System = process): string {
  const chain = chainOf(error)
  const refusal = chain.find(({ code, message }) => code === 'ERR_DLOPEN_FAILED' || /dlopen/.test(message))
  if (!refusal && chain.some(({ message }) => /^Cannot find (module|package|native)/.test(message))) {
    const here = `${systemName(system.platform)} on ${system.arch}`
    return `${name} did not load, because this installation has no copy of it for ${here}. Install a Sinoptic that was built for this system. If this one was, the library is not made for it.`
  }
  const said = messageOf(refusal ?? error)
  const advice = refusal ? adviceFor(said, system) : 'its files are damaged. Install Sinoptic again.'
  return `${name} did not load, because ${advice} The system said: ${said.trim().split(/\r?\n/)[0]}`
}
