import { expect } from 'vitest'
import { browserTest, electronTest } from '../support/app'
import { fill, orthancIn } from '../support/app-pacs'
import { button } from '../support/app-page'
import { findStudy, textIn } from '../support/app-study'
import { makeCertificate } from '../support/pacs-servers'
import { httpMock, proxyMock } from '../support/web-mocks'

browserTest('a password is tried and used, but never stored in a file or shown', async ({ page, folder, env }) => {
  const password = 'correct-horse'
  const orthanc = await orthancIn(folder)
  await orthanc.fill()
  await orthanc.stop()
  const guarded = await orthancIn(folder, { AuthenticationEnabled: true, RegisteredUsers: { tech: password } })
  const answers = []
  page.on('response', (response) =>
    response.text().then(
      (text) => answers.push(text),
      () => {},
    ),
  )

  await button(page, 'PACS').click()
  await button(page, 'Add a destination…').click()
  await page.getByLabel('Protocol').selectOption('DICOMweb')
  await page.getByLabel('Login').selectOption('basic')
  await fill(page, { Name: 'Web', Address: guarded.web, User: 'tech', Password: 'wrong' })
  await button(page, 'Test').click()
  await page
    .getByRole('alert')
    .getByText(/password/)
    .waitFor()
  await fill(page, { Password: password })
  await button(page, 'Test').click()
  await page.getByText('answers.').waitFor()
  await button(page, 'Save').click()
  await page.getByRole('tab', { name: 'Destinations' }).click()
  await button(page, 'Edit…').click()
  expect(await page.getByLabel('Password').inputValue()).toBe('')
  await fill(page, { Name: 'Renamed' })
  await button(page, 'Save').click()
  await page.getByText('Renamed').waitFor()
  if (process.platform === 'linux') await page.getByText('kept only until Sinoptic closes').waitFor()

  await page.getByRole('tab', { name: 'Find studies' }).click()
  await findStudy(page)
  await button(page, 'Retrieve').click()
  await page.getByText('3 images retrieved').waitFor()
  expect(answers.join() + textIn(env.SINOPTIC_HOME)).not.toContain(password)

  await page.getByRole('tab', { name: 'Destinations' }).click()
  await button(page, 'Remove…').click()
  await button(page, 'Remove').click()
  await page.getByText('No PACS is set up yet.').waitFor()
})

browserTest(
  'a destination logs in by OAuth through a proxy, and keeps both secrets off the disk',
  async ({ page, env }) => {
    const url = await httpMock(({ path, headers: { authorization } }) => {
      if (path !== '/token') return [authorization === 'Bearer t1' ? 204 : 401]
      return authorization === `Basic ${btoa('app:sesame')}` ? [200, { access_token: 't1' }] : [401]
    })
    const proxy = await proxyMock([url], 'ann:mellon')
    await button(page, 'PACS').click()
    await button(page, 'Add a destination…').click()
    await page.getByLabel('Protocol').selectOption('DICOMweb')
    await page.getByLabel('Login').selectOption('oauth')
    await page.getByLabel('Proxy').selectOption('own')
    await fill(page, {
      Name: 'Cloud',
      Address: url,
      'Token address': `${url}/token`,
      'Client ID': 'app',
      'Client secret': 'sesame',
    })
    await fill(page, { 'Proxy address': proxy.url, 'Proxy user': 'ann', 'Proxy password': 'mellon' })
    await button(page, 'Save').click()
    await page.getByRole('tab', { name: 'Destinations' }).click()
    await button(page, 'Edit…').click()
    await page.getByRole('dialog').getByRole('button', { name: 'Test' }).click()
    await page.getByText('answers.').waitFor()
    expect(proxy.seen.at(-1)).toMatchObject({ url: `${url}/studies?limit=1`, authorization: 'Bearer t1' })
    expect(textIn(env.SINOPTIC_HOME)).not.toMatch(/sesame|mellon/)
  },
)

electronTest("the desktop app reaches a PACS through the system's proxy", async (launch) => {
  const { electron, page, folder } = await launch()
  const certificate = makeCertificate(folder, 'pacs')
  const url = await httpMock(() => [204], certificate)
  const proxy = await proxyMock([url])
  await electron.evaluate(
    ({ session }, [proxyRules, authority]) => {
      for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name]
      process.env.SSL_CERT_FILE = authority
      return session.defaultSession.setProxy({ proxyRules, proxyBypassRules: '<-loopback>' })
    },
    [proxy.url, certificate.certFile],
  )
  await button(page, 'PACS').click()
  await button(page, 'Add a destination…').click()
  await page.getByLabel('Protocol').selectOption('DICOMweb')
  await fill(page, { Name: 'Web', Address: url })
  await button(page, 'Test').click()
  await page.getByText('answers.').waitFor()
  expect(proxy.seen).toContainEqual({ method: 'CONNECT', url: new URL(url).host, authorization: undefined })
})
