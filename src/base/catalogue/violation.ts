/** The form of a message about a rule of HPF: the fault, its section, and how to mend it. */
export const violation = (fault: string, section: string, remedy: string): string =>
  `${fault} (HPF 2.0 section ${section}); ${remedy}`;
