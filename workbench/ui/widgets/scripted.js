// Follows each script, and runs its `render` on the model of the box that holds it.
export default {
  async render({ model: loader, el }) {
    const box = await loader.widget_manager.get_model(loader.get("box_id"));
    const model = {
      get: (name) => box.get(name),
      send: (...message) => box.send(...message),
      on: (event, listener) => box.on(event, listener, el),
    };
    const cleanUp = render({ model, el });
    return () => {
      box.off(null, null, el);
      cleanUp?.();
    };
  },
};
