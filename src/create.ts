export { element } from "./element/element.js";
export { combine } from "./store/combine.js";
export { controller } from "./store/controller.js";
export { store } from "./store/create.js";
export { styles } from "./view/styles.js";
export { view } from "./view/view.js";
