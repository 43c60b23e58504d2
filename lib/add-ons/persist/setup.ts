import type { AnyDataApi } from '../../api/data-api';
import type { Report } from '../../model/errors';
import { quote } from '../../model/kinds';
import { named, oneOf } from '../../model/options/option-reader';
import { checkOptions } from '../../model/options/unknown-options';
import { BOUNDARIES, type Boundary } from '../../model/places';
import { portOf } from '../../store/port';
import { openForGuests, type GuestTarget } from './guests/guests';
import { readGuest } from './guests/options';
import type { HostPort } from './host';
import { readInitial, type Initial } from './initial';
import { readSettings } from './options';
import { openPlace } from './place';
import { plainRules, type Rules } from './rules';
import { savedFields } from './saved-fields';
import { toTarget, type Target } from './target';

/** What a binding says of its host. */
export interface Source extends HostPort {
  /** A state, or a function that makes one. */
  readonly initial: unknown;
  /** The key as it is now, or `undefined` until there is one. */
  readonly key: () => string | undefined;
  /** The names of the options that the caller reads itself. */
  readonly ownOptions?: string[];
  /** Makes the rules of a form's draft, which other hosts need not bundle. */
  readonly draft?: (initial: Initial, report: Report) => Rules;
  /** Hears that the binding's `status()` or `savedAt()` may have changed. */
  readonly onStatus?: () => void;
}

export interface Setup {
  readonly initial: Initial;
  readonly rules: Rules;
  readonly open: (key: string) => Target & Partial<GuestTarget>;
}

/** Reads the options of a binding, and throws a `TypeError` that names a malformed one. */
export function setUp(
  caller: string,
  api: AnyDataApi,
  boundary: Boundary,
  options: unknown,
  source: Source,
): Setup {
  const port = portOf(api, caller);
  const { report, warn } = port.log;
  named('boundary', boundary, oneOf(BOUNDARIES));
  const onShared = (): void => {
    if (boundary === 'device') return;
    warn(
      'invalid-value',
      `${caller}: Users share an instance in initial that cannot be copied. Give initial as a function.`,
    );
  };
  const initial = readInitial(source.initial, { needsFields: !!source.draft, onShared, report });
  const settings = readSettings(options, initial.get());
  const known = ['ttl', 'fillDefaults', ...(source.ownOptions ?? [])];
  checkOptions(warn, options, known, ['pick', 'omit', 'storage', 'guest']);
  const guest = readGuest(options, port);
  const rules = source.draft?.(initial, report) ?? plainRules(initial, settings.fillDefaults);

  function open(key: string): Target & Partial<GuestTarget> {
    const onLeftOut = (path: string[], kind: string): void =>
      warn(
        'invalid-value',
        `${caller} ${quote(key)}: ${quote(path.join('.'))} is a ${kind}, which cannot be saved. The rest is saved without it. Name it in "omit", and keep a file with files().`,
        `${caller} ${key} ${path[0]?.replace(/\d/g, '') ?? ''}`,
      );
    const hasCodec = !!port.entry(boundary, key, settings.storage).declaration?.codec;
    const fields = savedFields(settings, { hasCodec, onLeftOut });
    const place = openPlace(api, boundary, key, settings);
    if (!guest) return toTarget(place, fields, rules);
    const forGuests = openForGuests(place, { api, boundary, settings, guest, rules, fields });
    return { ...toTarget(forGuests.place, fields, rules), startMerging: forGuests.startMerging };
  }

  return { initial, rules, open };
}
