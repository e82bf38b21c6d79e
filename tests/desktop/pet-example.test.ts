import { expect } from 'vitest'
import { browserTest, PATIENCE } from '../support/app'
import { button, setUp, shot } from '../support/app-page'
import { figuresIn, near, viewOf } from '../support/app-review'

browserTest('the example of timed events goes to a fused SUV image', async ({ page }) => {
  await page.setViewportSize({ width: 1920, height: 1080 })
  await page.getByRole('button', { name: /PET\/CT from timed events/ }).click()
  await page.getByText('300 ps resolution').waitFor()
  // With time of flight, two iterations come near enough.
  await setUp(page, 'osem', { Iterations: '2' })
  await button(page, 'Reconstruct').click()
  await page.getByText(/over .*SIMULATED CT/).waitFor()

  const [pet, ct, fusion] = [0, 1, 2].map((place) => viewOf(page, 'axial', [320, 240], place))
  const node = [25, 35]
  await fusion.colour(node).toSatisfy(([red, green]) => red > 200 && green > 180)
  await ct.colour([76, -5]).toSatisfy(([red, , blue]) => red === blue && red < 80)
  // Without the scatter estimate, this body would read far higher.
  await page.keyboard.press('e')
  await pet.drag([-55, 30], [-5, 70])
  await expect.poll(async () => (await figuresIn(page, 'PET'))[0], PATIENCE).toSatisfy(near(1, 0.15))
  await page.keyboard.press('e')
  await pet.drag([17, 27], [33, 43])
  await expect.poll(async () => (await figuresIn(page, 'PET'))[0], PATIENCE).toSatisfy(near(6, 0.9))
  await shot(page, 'pet-example')
})
