// Webpack wants a loader in a file of its own. The plugin gives it its work.
module.exports = function (text) {
  return this.getOptions().load(this, text);
};
