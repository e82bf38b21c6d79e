/** An SPDX expression, or else whatever the package wrote. */
const licensesOf = (licence) =>
  /^\(*[\w.+-]+\)*( (AND|OR|WITH) \(*[\w.+-]+\)*)*$/.test(licence)
    ? [{ expression: licence }]
    : [{ license: { name: licence } }]

function componentOf({ name, version, purl, licence, copyright, remark, sha256, delivery, parts = [] }, within) {
  const ref = [within, purl ?? name].filter(Boolean).join('|')
  return {
    type: sha256 ? (name.endsWith('.onnx') ? 'machine-learning-model' : 'data') : 'library',
    'bom-ref': ref,
    ...{ name, version, purl, copyright, description: remark },
    licenses: licence && licensesOf(licence),
    hashes: sha256 && [{ alg: 'SHA-256', content: sha256 }],
    properties: delivery && [{ name: 'sinoptic:delivery', value: delivery }],
    components: parts.length > 0 ? parts.map((part) => componentOf(part, ref)) : undefined,
  }
}

/** CycloneDX 1.5. It has no date or serial number, so the same sources give the same file. */
export function billOfMaterials({ name, version }, shipped) {
  const components = shipped.map((one) => componentOf(one))
  const properties = [{ name: 'sinoptic:built-for', value: `${process.platform}-${process.arch}` }]
  return {
    bomFormat: 'CycloneDX',
    specVersion: '1.5',
    version: 1,
    metadata: { component: { type: 'application', 'bom-ref': name, name, version }, properties },
    components,
    dependencies: [{ ref: name, dependsOn: components.map((one) => one['bom-ref']) }],
  }
}
