import { LiveView } from './live-view';

Object.assign(window, { AdarLiveView: LiveView });
