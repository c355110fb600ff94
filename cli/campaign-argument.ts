import { Argument } from 'commander';

export function campaignArgument(): Argument {
  return new Argument('[campaign]', 'an id, a name (its newest campaign) or "latest"').default('latest');
}
