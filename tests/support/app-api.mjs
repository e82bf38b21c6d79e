// Opens scans and runs jobs through the app's API, for what is about their results. Plain JavaScript, like browser.mjs.

/** `address` is the one that `sinoptic serve` prints. */
export function appAt(address) {
  const { origin, searchParams } = new URL(address)
  const headers = { Authorization: `Bearer ${searchParams.get('token')}`, 'Content-Type': 'application/json' }

  async function call(path, message) {
    const response = await fetch(`${origin}/api/${path}`, {
      // A kept connection may be closed unnoticed while a test is blocked, writing files.
      headers: { ...headers, Connection: 'close' },
      ...(message && { method: 'POST', body: JSON.stringify(message) }),
    })
    if (!response.ok) throw new Error((await response.json()).error)
    return response.json()
  }

  async function until(find) {
    for (;;) {
      const state = await call('changes', { since: 0, wait: false })
      const found = find(state)
      if (found?.error) throw new Error(found.error)
      if (found) return found
      await call('changes', { since: state.revision, wait: true })
    }
  }

  return {
    call,
    until,
    /** The first scan or series at a path. */
    async open(source) {
      const { id } = await call('inputs', { sources: [source] })
      return until(({ inputs }) => inputs.find((input) => input.id === id && (input.scan || input.error)))
    },
    /** Opens the app on a scan or a job. */
    async show(page, { id }) {
      await call('preferences', { selectedId: id })
      await page.goto(address)
    },
    remove: ({ id }) => fetch(`${origin}/api/jobs/${id}`, { method: 'DELETE', headers }),
    /** The finished job. */
    async run(input, method, recipe = {}) {
      const { id } = await call('jobs', { inputId: input.id, device: 'cpu', recipe: { method, ...recipe } })
      return until(({ jobs }) => jobs.find((job) => job.id === id && (job.result || job.error)))
    },
  }
}
