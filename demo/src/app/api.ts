import { HttpClient, HttpErrorResponse, type HttpInterceptorFn } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { catchError, type Observable, of, throwError } from 'rxjs';
import type { Orders, UnsentOrder } from './entries';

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

  /** Gives the order's number. The server places each `reference` once, however often it comes. */
  placeOrder({ id, user, customer, lines }: UnsentOrder, file?: File): Observable<number> {
    const body = new FormData();
    body.append('order', JSON.stringify({ reference: id, customer, lines }));
    if (file) body.append('file', file);
    return this.http.post<number>('/api/orders', body, { params: { user } });
  }
}

/** Without it, a request that hangs would keep its button busy for minutes. */
export const limitTime: HttpInterceptorFn = (request, next) =>
  next(request.clone({ timeout: 8000 }));

export function isRefusal(error: unknown): boolean {
  return error instanceof HttpErrorResponse && error.status === 401;
}

/** What to tell the user of a failed call. */
export function messageOf(error: unknown): string {
  if (!(error instanceof HttpErrorResponse)) {
    return error instanceof Error ? error.message : String(error);
  }
  if (error.status > 0) return error.error?.message ?? 'The server failed.';
  return error.error?.name === 'TimeoutError'
    ? 'The server did not answer in time.'
    : 'The server cannot be reached.';
}
