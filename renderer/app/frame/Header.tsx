import { Moon, Search, Sun } from 'lucide-preact';
import type { VNode } from 'preact';
import { host } from '../../host/host';
import { IconButton } from '../../ui/buttons';
import { commands, runCommand } from '../commands';
import { darkTheme, prefer } from '../preferences';
import { documentName } from '../saving';
import { describeKeys } from '../shortcuts';
import { modified } from '../store';
import { workspace, workspaceId, workspaces, type Command } from '../workspace';
import { CommandButton } from './CommandButton';
import { Logo } from './Logo';
import { MenuBar } from './MenuBar';

export function Header(): VNode {
  const dark = darkTheme.value;
  return (
    <header>
      <div class="title-bar">
        <div class="start">
          <Logo size={20} />
          <h1 class={host.native ? '' : 'unseen'}>Knotwork</h1>
          {!host.native && <MenuBar />}
        </div>
        <nav class="tabs" aria-label="Workspaces">
          {workspaces.value.map(({ id, title, icon: Icon }) => (
            <button
              type="button"
              aria-current={workspaceId.value === id}
              onClick={() => runCommand(`view.${id}`)}
            >
              <Icon size={15} aria-hidden />
              {title}
            </button>
          ))}
        </nav>
        <div class="end">
          <span class="document-name">
            {documentName.value}
            {modified.value && <small> · unsaved</small>}
          </span>
          <button type="button" class="finder" onClick={() => runCommand('help.palette')}>
            <Search size={14} aria-hidden />
            <span>Find a command</span>
            <kbd>{describeKeys('Mod+K')}</kbd>
          </button>
          <IconButton
            icon={dark ? Sun : Moon}
            label={dark ? 'Light theme' : 'Dark theme'}
            onClick={() => prefer({ theme: dark ? 'light' : 'dark' })}
          />
        </div>
      </div>
      <Toolbar />
    </header>
  );
}

/** What changes the document comes first. What only looks at it stays together, on the next row if need be. */
function Toolbar(): VNode {
  const shown = commands.value.filter(({ toolbar }) => toolbar);
  const looks = ({ menu, id }: Command): boolean => menu === 'View' || /^(inspect|compare)\./.test(id);
  const acting = shown.filter((command) => !looks(command));
  const own = (command: Command): boolean => workspace.value.commands.includes(command);
  return (
    <div class="toolbar" role="group" aria-label="Tools">
      <div class="tool-rows">
        <div class="tools">
          <div class="tool-group">
            {acting
              .filter((command) => !own(command))
              .map((command) => (
                <CommandButton key={command.id} command={command} />
              ))}
          </div>
          <ToolGroups listed={acting.filter(own)} />
        </div>
        <div class="tools looking">
          <ToolGroups listed={shown.filter(looks)} />
        </div>
      </div>
      <CommandButton command="file.export" label="Export" look="primary" />
    </div>
  );
}

function ToolGroups({ listed }: { listed: Command[] }): VNode {
  return (
    <>
      {[...new Set(listed.map(({ group }) => group))].map((name) => (
        <div class="tool-group" key={name}>
          {listed
            .filter(({ group }) => group === name)
            .map((command) => (
              <CommandButton key={command.id} command={command} />
            ))}
        </div>
      ))}
    </>
  );
}
