import { option } from '@drumhead/core';

export const gainDbRule = option.number({ min: -120, max: 60 });

export const gainOf = (decibels: number): number => 10 ** (decibels / 20);
