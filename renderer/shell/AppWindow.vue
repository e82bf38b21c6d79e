<script setup lang="ts">
import JobPage from '../jobs/JobPage.vue'
import { PACS_PAGE } from '../pacs/pacs-store'
import PacsPage from '../pacs/PacsPage.vue'
import InputPage from '../setup/InputPage.vue'
import { useDialogs } from '../stores/dialogs'
import { useSession } from '../stores/session'
import MessageNote from '../ui/MessageNote.vue'
import InputList from './InputList.vue'
import NoticeStack from './NoticeStack.vue'
import TopBar from './TopBar.vue'
import { useWindowEvents } from './use-window-events'
import WelcomePage from './WelcomePage.vue'

const session = useSession()
const dialogs = useDialogs()

useWindowEvents()
void session.follow()
</script>

<template>
  <div class="window">
    <TopBar />
    <MessageNote v-if="session.lost" kind="error" :text="session.lost" />
    <div v-if="session.about" class="work">
      <InputList v-if="session.inputs.length > 0" />
      <main>
        <JobPage v-if="session.job && session.input" :key="session.job.id" :job="session.job" :input="session.input" />
        <InputPage v-else-if="session.input" :key="session.input.id" :input="session.input" />
        <PacsPage v-else-if="session.selectedId === PACS_PAGE" />
        <WelcomePage v-else />
      </main>
    </div>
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
  display: flex;
  flex-direction: column;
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
