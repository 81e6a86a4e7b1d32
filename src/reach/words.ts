/** What a text of the job may pick something by, in lower case: itself, and each scheme of a URL such as `jdbc:h2:mem:a`. */
export function wordsIn(text: string): string[] {
  const lower = text.toLowerCase();
  const schemes = /^(?:[a-z][\w+-]*:){1,4}(?=\S)/.exec(lower)?.[0].split(':').slice(0, -1) ?? [];
  return [lower, ...schemes];
}
