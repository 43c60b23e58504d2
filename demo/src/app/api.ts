import { HttpClient, HttpErrorResponse } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { catchError, type Observable, of, throwError } from 'rxjs';
import type { Line, Orders } from './entries';

/** The calls of demo/server. Each names its user, and the server refuses anyone else's cookie. */
@Injectable({ providedIn: 'root' })
export class Api {
  private readonly http = inject(HttpClient);

  startSession(user: string, password: string): Observable<unknown> {
    return this.http.post('/api/session', { user, password });
  }

  endSession(user: string): Observable<unknown> {
    return this.http.delete('/api/session', { params: { user } });
  }

  /** `null` if the server refuses, which locks the session. The session retries other failures. */
  key(user: string): Observable<string | null> {
    return this.http
      .post<string>('/api/key', null, { params: { user } })
      .pipe(catchError((error) => (isRefusal(error) ? of(null) : throwError(() => error))));
  }

  orders(user: string | null): Observable<Orders> {
    return this.http.get<Orders>('/api/orders', { params: { user: user ?? '' } });
  }

  placeOrder(user: string | null, customer: string | null, lines: Line[]): Observable<unknown> {
    return this.http.post('/api/orders', { customer, lines }, { params: { user: user ?? '' } });
  }
}

export function isRefusal(error: unknown): boolean {
  return error instanceof HttpErrorResponse && error.status === 401;
}

/** What to tell the user of a failed call. */
export function messageOf(error: unknown): string {
  if (!(error instanceof HttpErrorResponse)) {
    return error instanceof Error ? error.message : String(error);
  }
  return (error.status > 0 && error.error?.message) || 'The server cannot be reached.';
}
