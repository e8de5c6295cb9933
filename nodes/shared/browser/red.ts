/** The part of the editor's API that these dialogs use. */
import type { LiveView } from '../../view/browser/live-view';

export type Translate = (key: string, words?: Record<string, string | number>) => string;

export interface EditorNode {
  id: string;
  name?: string;
  _: Translate;
  [setting: string]: unknown;
}

declare global {
  const RED: {
    nodes: { registerType(type: string, definition: object): void };
    sidebar: { addTab(tab: object): void; removeTab(id: string): void };
    editor: { editConfig(property: string, type: string, id: string): void };
  };
  /** From resources/live-view.js, which the sensor's editor page loads. */
  const AdarLiveView: typeof LiveView;
}
