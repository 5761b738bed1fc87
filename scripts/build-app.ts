// Bundles the app and dist/engine.wasm into dist/app/, a folder that any static host can serve from any path.
import { build, type InlineConfig } from "vite";
import { VitePWA } from "vite-plugin-pwa";
import { buildRegistries } from "./build-registries";

const config: InlineConfig = {
  configFile: false,
  root: "app",
  base: "./",
  publicDir: "../public",
  logLevel: "warn",
  worker: { format: "es" },
  // Inlined assets would be data: URLs, which the Content-Security-Policy refuses.
  build: {
    outDir: "../dist/app",
    emptyOutDir: true,
    target: "esnext",
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 8000,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
  plugins: [
    VitePWA({
      registerType: "prompt",
      injectRegister: false,
      manifest: false,
      workbox: {
        globPatterns: ["**/*"],
        maximumFileSizeToCacheInBytes: 32 * 1024 * 1024,
        clientsClaim: true,
        inlineWorkboxRuntime: true,
        // Only the app's own files are answered from the cache: never the helper's API, nor a neighbouring page.
        navigateFallback: null,
        ignoreURLParametersMatching: [/./],
      },
    }),
  ],
};

export async function buildApp(): Promise<void> {
  buildRegistries();
  await build(config);
}
