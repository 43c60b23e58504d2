export { mountInspector, type InspectorOptions } from './mount-inspector';
