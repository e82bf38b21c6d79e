import nist from '../../assets/nist-compounds.json'
import { ELEMENTS } from './elements'

/** A named material, by `formula` or by `massFractions`. Users' entries in materials.json have the same keys. */
export interface LibraryEntry {
  readonly name: string
  readonly aliases?: readonly string[]
  readonly category: string
  /** g/ml */
  readonly density?: number
  readonly formula?: string
  /** By element, formula or built-in name. They are scaled to a sum of 1. */
  readonly massFractions?: Readonly<Record<string, number>>
  readonly source: string
}

type Compound = readonly [name: string, formula: string, density: number, ...aliases: string[]]

const compounds = (category: string, source: string, rows: readonly Compound[]): LibraryEntry[] =>
  rows.map(([name, formula, density, ...aliases]) => ({ name, formula, density, aliases, category, source }))

const fromNist = (category: string, name: string, listed: keyof typeof nist.compounds, ...aliases: string[]) => ({
  name,
  aliases: [...aliases, listed],
  category,
  source: `NIST, "${listed}"`,
  ...nist.compounds[listed],
})

const mixture = (
  category: string,
  source: string,
  [name, ...aliases]: readonly string[],
  density: number,
  massFractions: Record<string, number>,
): LibraryEntry => ({ name, aliases, category, source, density, massFractions })

const HAMMERSTEIN = 'Hammerstein and others, Radiology 1979'
const NOMINAL = 'Nominal composition and density'
const IOHEXOL = 'C19H26I3N3O9'

/** A solution in water, from its label: g/ml of the solute, and its density. */
const solution = (name: string, solute: string, strength: number, density: number, ...aliases: string[]) =>
  mixture('contrast agent', "The product's label, as a solution in water", [name, ...aliases], density, {
    [solute]: strength,
    H2O: density - strength,
  })

const TISSUES = [
  ...compounds('tissue', NOMINAL, [
    ['water', 'H2O', 1, 'Water, Liquid'],
    ['hydroxyapatite', 'Ca10(PO4)6(OH)2', 3.16, 'hydroxylapatite', 'calcium hydroxyapatite', 'HA', 'calcification'],
    ['calcium oxalate', 'CaC2O4(H2O)', 2.2, 'whewellite'],
    ['uric acid', 'C5H4N4O3', 1.87],
  ]),
  fromNist('tissue', 'air', 'Air, Dry (near sea level)', 'dry air'),
  fromNist('tissue', 'fat', 'Adipose Tissue (ICRP)', 'adipose', 'adipose tissue'),
  fromNist('tissue', 'blood', 'Blood (ICRP)'),
  fromNist('tissue', 'muscle', 'Muscle, Skeletal', 'skeletal muscle'),
  fromNist('tissue', 'soft tissue', 'Tissue, Soft (ICRP)', 'tissue'),
  fromNist('tissue', 'brain', 'Brain (ICRP)'),
  fromNist('tissue', 'lung tissue', 'Lung (ICRP)'),
  fromNist('tissue', 'skin', 'Skin (ICRP)'),
  fromNist('tissue', 'bone', 'Bone, Cortical (ICRP)', 'cortical bone'),
  fromNist('tissue', 'compact bone', 'Bone, Compact (ICRU)'),
  mixture('tissue', 'NIST lung tissue, inflated to a nominal density', ['lung'], 0.26, { 'lung tissue': 1 }),
  mixture('tissue', HAMMERSTEIN, ['glandular', 'glandular tissue', 'fibroglandular'], 1.04, {
    H: 10.2,
    C: 18.4,
    N: 3.2,
    O: 67.7,
    P: 0.5,
  }),
  mixture('tissue', HAMMERSTEIN, ['breast fat', 'breast adipose'], 0.93, { H: 11.2, C: 61.9, N: 1.7, O: 25.1, P: 0.1 }),
]

const CONTRAST_AGENTS = [
  solution('Omnipaque 300', IOHEXOL, 0.647, 1.349, 'omnipaque'),
  solution('Omnipaque 350', IOHEXOL, 0.755, 1.406),
  solution('Visipaque 320', 'C35H44I6N6O15', 0.652, 1.356),
  solution('Gadovist', 'C18H31GdN4O9', 0.6047, 1.3, 'Gadavist'),
  ...compounds('contrast agent', NOMINAL, [['barium sulfate', 'BaSO4', 4.5, 'barium sulphate', 'barite', 'baryte']]),
]

const PLASTICS = [
  ...compounds('plastic', NOMINAL, [
    ['PMMA', 'C5H8O2', 1.19, 'acrylic', 'perspex', 'lucite', 'plexiglas', 'plexiglass'],
    ['polyethylene', 'C2H4', 0.94, 'PE'],
    ['polypropylene', 'C3H6', 0.9, 'PP'],
    ['polystyrene', 'C8H8', 1.06],
    ['polycarbonate', 'C16H14O3', 1.2, 'lexan', 'makrolon'],
    ['PTFE', 'C2F4', 2.2, 'teflon'],
    ['PVC', 'C2H3Cl', 1.3, 'polyvinyl chloride'],
    ['PET', 'C10H8O4', 1.4, 'mylar'],
    ['POM', 'CH2O', 1.425, 'delrin', 'acetal'],
    ['nylon', 'C6H11NO', 1.14],
    ['PEEK', 'C19H12O3', 1.32],
    ['polyimide', 'C22H10N2O5', 1.42, 'kapton'],
  ]),
  fromNist('plastic', 'A-150', 'A-150 Tissue-Equivalent Plastic'),
  fromNist('plastic', 'B-100', 'B-100 Bone-Equivalent Plastic'),
  fromNist('plastic', 'bakelite', 'Bakelite'),
  fromNist('plastic', 'paraffin', 'Paraffin Wax', 'wax'),
  fromNist('plastic', 'rubber', 'Rubber, Natural'),
]

const METALS = [
  mixture('metal', NOMINAL, ['steel', 'carbon steel'], 7.85, { Fe: 99, Mn: 0.8, C: 0.2 }),
  mixture('metal', NOMINAL, ['stainless steel', 'stainless'], 8, { Fe: 70, Cr: 19, Ni: 9, Mn: 2 }),
  mixture('metal', NOMINAL, ['brass'], 8.53, { Cu: 70, Zn: 30 }),
  mixture('metal', NOMINAL, ['bronze'], 8.8, { Cu: 88, Sn: 12 }),
  mixture('metal', NOMINAL, ['titanium alloy', 'Ti-6Al-4V', 'Ti64'], 4.43, { Ti: 90, Al: 6, V: 4 }),
  mixture('metal', NOMINAL, ['cobalt chrome'], 8.3, { Co: 66, Cr: 28, Mo: 6 }),
]

const DETECTORS = compounds('detector', NOMINAL, [
  ['caesium iodide', 'CsI', 4.51, 'cesium iodide'],
  ['gadolinium oxysulfide', 'Gd2O2S', 7.44, 'GOS', 'gadox'],
  ['cadmium tungstate', 'CdWO4', 7.9],
  ['sodium iodide', 'NaI', 3.667],
  ['BGO', 'Bi4Ge3O12', 7.13],
  ['LSO', 'Lu2SiO5', 7.4],
  ['LuAG', 'Lu3Al5O12', 6.73],
  ['YAG', 'Y3Al5O12', 4.56],
  ['cadmium telluride', 'CdTe', 5.85],
  ['CZT', 'Cd0.9Zn0.1Te', 5.78],
  ['gallium arsenide', 'GaAs', 5.318],
])

const MINERALS = [
  ...compounds('mineral', 'Ideal formula and nominal density', [
    ['quartz', 'SiO2', 2.65],
    ['calcite', 'CaCO3', 2.71, 'calcium carbonate'],
    ['aragonite', 'CaCO3', 2.93],
    ['dolomite', 'CaMg(CO3)2', 2.85],
    ['magnesite', 'MgCO3', 3],
    ['siderite', 'FeCO3', 3.96],
    ['gypsum', 'CaSO4(H2O)2', 2.32],
    ['anhydrite', 'CaSO4', 2.97],
    ['halite', 'NaCl', 2.165, 'salt'],
    ['sylvite', 'KCl', 1.99],
    ['fluorite', 'CaF2', 3.18],
    ['apatite', 'Ca5(PO4)3F', 3.2, 'fluorapatite'],
    ['orthoclase', 'KAlSi3O8', 2.56],
    ['albite', 'NaAlSi3O8', 2.62],
    ['anorthite', 'CaAl2Si2O8', 2.74],
    ['muscovite', 'KAl3Si3O10(OH)2', 2.83, 'mica'],
    ['kaolinite', 'Al2Si2O5(OH)4', 2.6],
    ['talc', 'Mg3Si4O10(OH)2', 2.75],
    ['forsterite', 'Mg2SiO4', 3.27],
    ['fayalite', 'Fe2SiO4', 4.39],
    ['enstatite', 'MgSiO3', 3.2],
    ['diopside', 'CaMgSi2O6', 3.28],
    ['pyrope', 'Mg3Al2(SiO4)3', 3.58],
    ['almandine', 'Fe3Al2(SiO4)3', 4.32],
    ['zircon', 'ZrSiO4', 4.65],
    ['corundum', 'Al2O3', 3.98, 'alumina', 'sapphire'],
    ['periclase', 'MgO', 3.58],
    ['rutile', 'TiO2', 4.23],
    ['ilmenite', 'FeTiO3', 4.72],
    ['hematite', 'Fe2O3', 5.26, 'haematite'],
    ['magnetite', 'Fe3O4', 5.17],
    ['pyrite', 'FeS2', 5.01],
    ['chalcopyrite', 'CuFeS2', 4.19],
    ['sphalerite', 'ZnS', 4.09],
    ['galena', 'PbS', 7.6],
    ['graphite', 'C', 2.23],
    ['diamond', 'C', 3.52],
  ]),
  fromNist('mineral', 'concrete', 'Concrete, Portland'),
  fromNist('mineral', 'glass', 'Glass, Plate'),
  fromNist('mineral', 'pyrex', 'Glass, Pyrex', 'borosilicate glass'),
  fromNist('mineral', 'lead glass', 'Glass, Lead'),
]

const OTHER_SPELLINGS: Readonly<Record<string, string[]>> = { Al: ['aluminum'], S: ['sulphur'], Cs: ['cesium'] }
export const CONTRAST_ELEMENTS = ['I', 'Ba', 'Gd']

const PURE_ELEMENTS = ELEMENTS.map(({ name, symbol, density }) => ({
  name,
  aliases: OTHER_SPELLINGS[symbol],
  category: CONTRAST_ELEMENTS.includes(symbol) ? 'contrast agent' : 'element',
  formula: symbol,
  density,
  source: 'xraylib',
}))

/** Of entries with the same formula, the first gives that formula its density. */
export const LIBRARY: readonly LibraryEntry[] = [
  TISSUES,
  CONTRAST_AGENTS,
  PURE_ELEMENTS,
  PLASTICS,
  METALS,
  DETECTORS,
  MINERALS,
].flat()
