/** What the build writes into dist/ for the Help menu. None of it holds a user's data. */
export const HELP_FILES = {
  manual: 'manual.html',
  notices: 'third-party-notices.html',
  materials: 'sinoptic.cdx.json',
}
