<script setup lang="ts">
import DropOverlay from '../files/DropOverlay.vue'
import ComputerPage from '../help/ComputerPage.vue'
import ExportDialog from '../jobs/ExportDialog.vue'
import JobPage from '../jobs/JobPage.vue'
import JobsPage from '../jobs/JobsPage.vue'
import PacsPage from '../pacs/PacsPage.vue'
import SendDialog from '../pacs/SendDialog.vue'
import WaterCheckPage from '../qa/WaterCheckPage.vue'
import ReceivingPage from '../receiving/ReceivingPage.vue'
import InputPage from '../setup/InputPage.vue'
import CalibratePage from '../spectrum/CalibratePage.vue'
import { useDialogs } from '../stores/dialogs'
import { usePanels } from '../ui/panels'
import { PAGES, useSession } from '../stores/session'
import StudyList from '../studies/StudyList.vue'
import FoldHandle from '../ui/FoldHandle.vue'
import { provideOutlets } from '../viewer/capture/outlets'
import NoticeStack from './NoticeStack.vue'
import TopBar from './TopBar.vue'
import TroubleBar from './TroubleBar.vue'
import { useCommands } from './use-commands'
import WelcomePage from './WelcomePage.vue'

const session = useSession()
const dialogs = useDialogs()
const panels = usePanels()

provideOutlets({ send: (job) => dialogs.ask(SendDialog, { job }), save: (job) => dialogs.ask(ExportDialog, { job }) })
useCommands()
void session.follow()
</script>

<template>
  <div class="window column">
    <TopBar />
    <TroubleBar />
    <div v-if="session.about" class="work">
      <template v-if="session.inputs.length > 0">
        <StudyList v-show="!panels.folded.list" />
        <FoldHandle panel="list" />
      </template>
      <main>
        <JobPage v-if="session.job && session.input" :key="session.job.id" :job="session.job" :input="session.input" />
        <InputPage v-else-if="session.input" :key="session.listed(session.input).id" :input="session.input" />
        <PacsPage v-else-if="session.selectedId === PAGES.pacs" />
        <JobsPage v-else-if="session.selectedId === PAGES.jobs" />
        <CalibratePage v-else-if="session.selectedId === PAGES.calibrate" />
        <WaterCheckPage v-else-if="session.selectedId === PAGES.water" />
        <ReceivingPage v-else-if="session.selectedId === PAGES.receiving" />
        <ComputerPage v-else-if="session.selectedId === PAGES.computer" />
        <WelcomePage v-else />
      </main>
    </div>
    <DropOverlay />
    <NoticeStack />
    <component
      :is="component"
      v-for="({ component, props, close }, level) in dialogs.stack"
      :key="level"
      v-bind="props"
      @close="close"
    />
  </div>
</template>

<style scoped>
.window {
  min-width: 900px;
  height: 100%;
}
.work,
main {
  display: flex;
  flex: 1;
  min-width: 0;
  min-height: 0;
}
</style>
