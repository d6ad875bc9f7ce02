export function syncStatus(): void {}
