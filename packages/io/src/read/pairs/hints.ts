// What a column's name suggests, in the common languages. Words are matched without their accents, and the stems that
// German and its neighbours join into compounds are matched anywhere.
import { wordsOf } from "../names.js";

/** What a name says of a signal. Several may hold at once, as for `valve position`. */
export interface Hint {
  /** As an input: 3 for a controller's own term such as `OP`, 2 for an actuator, 1 for what may also be measured, else 0. */
  input: number;
  /** As an output: 3 for `PV` or `y`, 2 for a word such as `measured`, 1 for a quantity that sensors read, else 0. */
  output: number;
  /** 2 for a set point, 1 for `r` or `w`, which may be other things, else 0. */
  setpoint: number;
  /** Whether it is the weather, a flag or the like, which is seldom either. */
  bystander: boolean;
  /** The quantity that it names, if any; the same for each of its synonyms. */
  quantity?: string;
}

/** A pattern for any of some whole words, or of some stems. Each list is parted by blanks, and `_` stands for one in a name. */
function anyOf(words: string, stems?: string): RegExp {
  const either = (list: string): string => list.trim().replace(/\s+/g, "|").replaceAll("_", " ");
  return new RegExp(`(^| )(${either(words)})( |$)${stems ? `|${either(stems)}` : ""}`);
}

const SETPOINT = anyOf(
  String.raw`sp sv set_?point setpt target desired ref reference referenc\w+ referenz riferimento consigna consigne deseado
  desejado [tyvw](sp|ref|set) set_(temp\w*|speed|value) (temp\w*|speed)_set`,
  "soll fuhrungsgr zadan ziadan gewenst borvarde settpunkt уставк задан 设定 設定 目标 目標",
);
const INPUT = anyOf(
  String.raw`op co(?!_2) mv ^u(_\d+)?$ control(ler)?_(out|output|signal|action) hvac_action stell(grad|große|grosse|wert)`,
);
const OUTPUT = anyOf(String.raw`pv ^y(_\d+)?$ process_(value|variable) istwert current_temperature`);
const ACTUATOR = anyOf(
  String.raw`input pwm duty valve drive command cmd vin dac throttle heat heater heating pump actuator esc [ftlp]c?v_\d+ ^u
  ^(power|q|in)(_\d+)?$ entrada entree ingresso eingang vstup wejscie comando commande mando valvula valvola vanne ventil zawor
  bomba pompe pompa cerpadlo aquecedor calentador chauffage grzalka ohrev spirala вход клапан`,
  "heiz pumpe stellsig motorspannung нагрев 输入 入力 阀 加热",
);
const SUPPLY = anyOf(
  String.raw`voltage volts? power motor fan tensao tension tensione voltaje napatie napeti napiecie potencia puissance ^p`,
  "spannung leistung напряжен",
);
const MEASURED = anyOf(
  String.raw`output response measured measurement vout adc sensor encoder feedback [ftlp]i?t_\d+ ^out$ ^y saida salida sortie uscita
  ausgang vystup wyjscie medida mesure snimac выход`,
  "messwert 输出 出力",
);
const QUANTITIES: Record<string, RegExp> = {
  temperature: anyOf(String.raw`temp ^t(?=_(\d+|[a-z]{2,})$)`, "temperat teplot температур 温度"),
  speed: anyOf(
    "speed velocity vel rpm omega vitesse otacky rychlost predkosc",
    "velocid velocita geschwindig drehzahl скорост 速度",
  ),
  position: anyOf("position pos angle angulo angolo posicao posicion poloha", "winkel"),
  level: anyOf("level nivel livello hladina poziom", "niveau fullstand уровен 液位"),
  pressure: anyOf("pressure pressao presion pression pressione tlak cisnienie", "druck давлен 压力"),
  flow: anyOf("flow vazao caudal debit portata prietok", "durchfluss расход 流量"),
};
const BYSTANDER = anyOf(
  String.raw`ambient\w* amb outside outdoor ext external exterior alarm status state flag mode error fault quality marker trigger
  battery batt safety enabled? elapsed`,
  "umgebung außen aussen",
);

/** A name as its words in lower case, with no accents on Latin letters. */
export function plainName(name: string): string {
  const text = wordsOf(name).join(" ");
  return /[^ -~]/.test(text)
    ? text
        .normalize("NFD")
        .replace(/(?<=[a-z])[\u0300-\u036f]+/g, "")
        .replaceAll("ł", "l")
        .normalize()
    : text;
}

/** What a name suggests. */
export function hintOf(name: string): Hint {
  const text = plainName(name);
  const quantity = Object.keys(QUANTITIES).find((key) => QUANTITIES[key].test(text));
  const rank = (...signs: boolean[]): number =>
    signs.includes(true) ? signs.length - signs.indexOf(true) : 0;
  // `heater temp` is a sensor on the heater, and `heater output` is its power.
  const actuator = ACTUATOR.test(text) && quantity !== "temperature";
  const drives = actuator && /\boutput\b/.test(text);
  return {
    input: rank(INPUT.test(text), actuator, SUPPLY.test(text) && !quantity),
    output: rank(
      OUTPUT.test(text),
      MEASURED.test(text) && !drives && !INPUT.test(text),
      quantity !== undefined && !actuator,
    ),
    setpoint: rank(SETPOINT.test(text), /^[rw]$/.test(text)),
    bystander: BYSTANDER.test(text),
    quantity,
  };
}

/** What a dotted name has before its last part: `TIC101.` of `TIC101.PV`. */
export function ownerOf({ name }: { name: string }): string {
  return /^.*[./\\]/.exec(name)?.[0] ?? "";
}

/** Whether two names belong together: as parts of one loop, or by their number, as `Q1` and `T1` do. */
export function areLinked(a: { name: string; header: string }, b: { name: string; header: string }): boolean {
  if (a.header === "" || b.header === "") return false;
  if (ownerOf(a) !== "" || ownerOf(b) !== "") return ownerOf(a) === ownerOf(b);
  const [first, second] = [a, b].map(({ name }) => name.match(/\d+/g)?.join());
  return first !== undefined && first === second;
}
