// Our NodeSet files against the OPC Foundation's schema and its own DI file.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { root } from "./support.mjs";

const official = join(root, "interop/node_modules/node-opcua-nodesets/nodesets");

test("every NodeSet file validates against UANodeSet.xsd", () => {
  const files = readdirSync(join(root, "nodesets")).map((name) => join(root, "nodesets", name));
  assert.equal(files.length, 2);
  execFileSync("xmllint", ["--noout", "--schema", join(official, "UANodeSet.xsd"), ...files], { stdio: "pipe" });
});

test("every DI node agrees with the official file", () => {
  const nodes = (file) => JSON.parse(execFileSync("/usr/bin/python3", [join(root, "interop/read_nodeset.py"), file], { maxBuffer: 1 << 26 }));
  const ours = nodes(join(root, "nodesets/Di.Subset.NodeSet2.xml"));
  const theirs = nodes(join(official, "Opc.Ua.Di.NodeSet2.xml"));
  assert.ok(Object.keys(ours).length > 20);
  for (const [id, node] of Object.entries(ours)) {
    assert.deepEqual(node.facts, theirs[id]?.facts, id);
    assert.deepEqual(node.references.filter((each) => !theirs[id].references.includes(each)), [], `references of ${id}`);
    if (node.facts.name !== "IsNamespaceSubset") assert.equal(node.value, theirs[id].value, `value of ${id}`);
  }
  assert.equal(ours["ns=1;i=15005"].value, "true");
  const mandatory = [...new Set(theirs["ns=1;i=1002"].references)].map((each) => each.split(" > ")[1]).filter((id) => theirs[id]?.references.includes("i=37 > i=78"));
  assert.equal(mandatory.length, 8);
  assert.deepEqual(mandatory.filter((id) => !ours[id]), [], "DeviceType's mandatory members");
});
