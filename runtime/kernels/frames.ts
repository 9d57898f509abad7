// The slots that a call's arguments or results need, each of the class for its form.
import { type Form, slotAddresses, STRINGS } from "./layout";
import { RecordSlot } from "./record-slots";
import { type InSlot, Slot, type TwoWaySlot } from "./slots";
import { StringSlot } from "./string-slots";

/** For anything but a record. */
export function slotFor(form: Form, address: number, isArgument = false): TwoWaySlot {
  return form.type === STRINGS ? new StringSlot(form, address, isArgument) : new Slot(form, address);
}

export function twoWaySlots(forms: Form[], start: number): TwoWaySlot[] {
  return slotAddresses(forms, start).map((address, k) => slotFor(forms[k], address));
}

/** For the arguments of a twin. */
export function argumentSlots(forms: Form[], start: number): InSlot[] {
  const records: RecordSlot[] = [];
  return slotAddresses(forms, start).map((address, k) => {
    const { components } = forms[k];
    if (!components) return slotFor(forms[k], address, true);
    records.push(new RecordSlot(components, argumentSlots(components, address), [...records]));
    return records.at(-1)!;
  });
}
