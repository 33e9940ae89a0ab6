export { globSync } from "tinyglobby";
