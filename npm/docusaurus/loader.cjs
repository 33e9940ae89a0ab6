// Webpack needs a loader to be a file of its own. This one calls the function that the plugin passes as an option.
/**
 * @this {{ getOptions(): { load(loader: unknown, text: string): Promise<string> } }}
 * @param {string} text
 */
module.exports = function (text) {
  return this.getOptions().load(this, text);
};
