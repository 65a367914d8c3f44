// Whether the visitor has asked their device for less motion.

export function wantsStillness() {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
