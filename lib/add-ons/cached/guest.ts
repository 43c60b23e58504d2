import type { AnyDataApi } from '../../api';
import type { Boundary } from '../../model/places';
import { portOf } from '../../store/port';

/** Where the responses for a boundary are kept while nobody is signed in, on the `device` boundary. */
export function guestData(store: AnyDataApi, boundary: Boundary): AnyDataApi {
  return portOf(store, 'cached').onDevice(boundary, `rxcs:cached-guest:${boundary}`);
}
