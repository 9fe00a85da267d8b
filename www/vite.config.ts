import { defineConfig, type Plugin } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { CONTENT_POLICY, ISOLATION_HEADERS } from "../src/view/site-headers.js";
import { catalogue } from "./catalogue.js";

/** In the page itself, since a static host may send no headers of ours. */
const contentPolicy: Plugin = {
  name: "content-policy",
  apply: "build",
  transformIndexHtml: () => [
    {
      tag: "meta",
      attrs: { "http-equiv": "Content-Security-Policy", content: CONTENT_POLICY },
      injectTo: "head-prepend",
    },
  ],
};

export default defineConfig({
  root: import.meta.dirname,
  base: "./",
  cacheDir: "../build/vite",
  server: { headers: ISOLATION_HEADERS },
  optimizeDeps: { entries: ["index.html", "src/solver/worker.ts"] },
  worker: { format: "es" },
  build: {
    outDir: "../dist/www",
    emptyOutDir: true,
    // For older browsers light-dark() would be rewritten, and would no longer follow the theme button.
    cssTarget: ["chrome123", "firefox125", "safari17.5"],
    chunkSizeWarningLimit: 3000,
    reportCompressedSize: false,
    rolldownOptions: { checks: { pluginTimings: false } },
    license: { fileName: "LICENSES.md" },
  },
  plugins: [
    catalogue,
    contentPolicy,
    VitePWA({
      strategies: "injectManifest",
      srcDir: "src",
      filename: "service-worker.ts",
      injectRegister: false,
      injectManifest: {
        globPatterns: ["index.html", "assets/*"],
        maximumFileSizeToCacheInBytes: 20e6,
        rollupFormat: "iife",
        buildPlugins: { vite: [{ name: "quiet", config: () => ({ logLevel: "warn" }) }] },
      },
      manifest: {
        name: "Porolith workbench",
        short_name: "Porolith",
        description: "Solve heat, flow and rock mechanics in the browser.",
        display: "standalone",
        theme_color: "#12324a",
        background_color: "#12324a",
        icons: [{ src: "icon.svg", sizes: "any", type: "image/svg+xml" }],
      },
    }),
  ],
});
