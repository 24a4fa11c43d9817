// Runs a model in ONNX Runtime: node run_onnx.js MODEL < inputs.json > outputs.json
const fs = require("fs");
const ort = require(process.env.FOOTFALL_ONNXRUNTIME);

async function main() {
  ort.env.wasm.numThreads = 1;
  const session = await ort.InferenceSession.create(fs.readFileSync(process.argv[2]));
  const feeds = {};
  for (const { name, shape, values } of JSON.parse(fs.readFileSync(0, "utf8"))) {
    feeds[name] = new ort.Tensor("float32", Float32Array.from(values, (value) => value ?? NaN), shape);
  }
  const outputs = Object.entries(await session.run(feeds));
  console.log(JSON.stringify(outputs.map(([name, t]) => ({ name, shape: t.dims, values: Array.from(t.data) }))));
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
