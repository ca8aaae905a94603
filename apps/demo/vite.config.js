import { defaultClientConditions, defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let the site live under any path.
  base: "./",
  appType: "mpa",
  resolve: { conditions: ["@deadtime/source", ...defaultClientConditions] },
  // A worker needs nothing more from the host once it has started, but for the large HDF5 library if such a file is opened.
  worker: {
    format: "es",
    rolldownOptions: {
      output: {
        codeSplitting: {
          groups: [{ name: "packages", test: (id) => !/h5wasm|hdf5\.ts$|worker\.ts/.test(id) }],
        },
      },
    },
  },
  build: { modulePreload: false, reportCompressedSize: false, chunkSizeWarningLimit: 1000 },
});
