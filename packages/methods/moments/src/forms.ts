import { DeadtimeError, type TransferFunction } from "@deadtime/core";
import { meetsRequest, modelFromMoments, type ModelRequest } from "@deadtime/lti";
import { delayMoments } from "./moments.js";

export type Form = "fopdt" | "sopdt" | "sopdt-zero";

export function refuse(reason: string, remedy: string = "Use --method output-error."): never {
  throw new DeadtimeError("not-applicable", reason, remedy);
}

export function refuseInput(seen: string, step: boolean): never {
  return refuse(
    `The method of moments needs a pulse that returns to its baseline, but ${seen}.`,
    `Use --method ${step ? "algebraic or " : ""}output-error.`,
  );
}

/** The closed forms that meet a request, the simplest first. */
export function allowedForms(request: ModelRequest): Form[] {
  const forms = (["fopdt", "sopdt", "sopdt-zero"] as const).filter((form) =>
    meetsRequest(
      { poles: form === "fopdt" ? 1 : 2, zeros: Number(form === "sopdt-zero"), integrators: 0 },
      request,
    ),
  );
  if (forms.length > 0) return forms;
  return refuse(
    "The method of moments gives only the models fopdt, sopdt and sopdt-zero.",
    "Ask for one of those, or use --method output-error.",
  );
}

/** The model with these moments, or why there is none. A delay that is held at a bound costs one moment. */
export function matchMoments(
  moments: number[],
  model: Form,
  { minDelay, maxDelay }: ModelRequest,
): TransferFunction | DeadtimeError {
  try {
    const free = model !== "sopdt-zero" && minDelay < maxDelay && modelFromMoments(moments, { model });
    const delay = Math.min(maxDelay, Math.max(minDelay, free ? free.delay : 0));
    if (free && free.delay === delay) return free;
    return { ...modelFromMoments(delayMoments(moments, -delay), { model, delayFree: true }), delay };
  } catch (error) {
    if (error instanceof DeadtimeError && error.code === "not-applicable") return error;
    throw error;
  }
}
